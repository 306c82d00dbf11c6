package io.github.flinksprt.system;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import org.jose4j.jwk.JsonWebKeySet;
import org.jose4j.jwk.RsaJsonWebKey;
import org.jose4j.jwk.RsaJwkGenerator;
import org.jose4j.jws.JsonWebSignature;
import org.jose4j.jwt.JwtClaims;
import org.jose4j.lang.JoseException;

/** An OAuth token endpoint on this machine, which gives signed tokens to one client. */
final class TokenServer implements AutoCloseable {
  static final String AUDIENCE = "kafka";

  private final HttpServer server =
      HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
  private final RsaJsonWebKey key = RsaJwkGenerator.generateJwk(2048);

  /** Writes its public key to {@code keySet}. */
  TokenServer(String client, String secret, Path keySet) throws IOException, JoseException {
    key.setKeyId("test");
    Files.writeString(keySet, new JsonWebKeySet(key).toJson());
    String expected =
        "Basic " + Base64.getEncoder().encodeToString((client + ":" + secret).getBytes(UTF_8));
    byte[] answer = ("{\"access_token\":\"" + token(client) + "\"}").getBytes(UTF_8);
    server.createContext(
        "/token",
        exchange -> {
          try (exchange) {
            boolean known = expected.equals(exchange.getRequestHeaders().getFirst("Authorization"));
            exchange.sendResponseHeaders(known ? 200 : 401, known ? answer.length : -1);
            exchange.getResponseBody().write(known ? answer : new byte[0]);
          }
        });
    server.start();
  }

  private String token(String client) throws JoseException {
    JwtClaims claims = new JwtClaims();
    claims.setSubject(client);
    claims.setAudience(AUDIENCE);
    claims.setIssuedAtToNow();
    claims.setExpirationTimeMinutesInTheFuture(60);
    JsonWebSignature signature = new JsonWebSignature();
    signature.setPayload(claims.toJson());
    signature.setKey(key.getPrivateKey());
    signature.setKeyIdHeaderValue(key.getKeyId());
    signature.setAlgorithmHeaderValue("RS256");
    return signature.getCompactSerialization();
  }

  String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/token";
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
