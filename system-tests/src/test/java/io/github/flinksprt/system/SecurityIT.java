package io.github.flinksprt.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksprt.benchmarks.Cluster;
import io.github.flinksprt.examples.LocalBroker;
import io.github.flinksprt.examples.Topics;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ScramCredentialInfo;
import org.apache.kafka.clients.admin.ScramMechanism;
import org.apache.kafka.clients.admin.UserScramCredentialUpsertion;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each way to log in, from each jar, on a broker that lets nobody in without it. */
@Timeout(value = 4, unit = TimeUnit.MINUTES)
class SecurityIT {
  private static final String PASSWORD = Cluster.SECRET;
  private static final String MODULES = "org.apache.kafka.common.security.";
  private static final int SASL_PORT = port();
  private static final int TLS_PORT = port();

  @TempDir static Path folder;
  private static TokenServer tokens;
  private static LocalBroker broker;
  private static Topics topics;
  private static Cluster cluster;

  private static int port() {
    try {
      return LocalBroker.freePort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @BeforeAll
  static void startServers() throws Exception {
    // One certificate serves the broker and the client, and each trusts it alone.
    assertThat(
            Checkout.finish(
                    new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-dname",
                        "CN=test",
                        "-ext",
                        "SAN=ip:127.0.0.1",
                        "-storepass",
                        PASSWORD,
                        "-keystore",
                        folder.resolve("keys.p12").toString()),
                    folder)
                .exit())
        .isZero();
    tokens = new TokenServer("job", PASSWORD, folder.resolve("jwks.json"));
    System.setProperty(
        "org.apache.kafka.sasl.oauthbearer.allowed.urls",
        folder.resolve("jwks.json").toUri().toURL().toString());
    int plain = port();
    int controller = port();
    String listeners =
        "PLAINTEXT://127.0.0.1:"
            + plain
            + ",SASL_SSL://127.0.0.1:"
            + SASL_PORT
            + ",SSL://127.0.0.1:"
            + TLS_PORT;
    Map<String, String> settings = new HashMap<>(stores());
    settings.putAll(
        Map.of(
            "listeners",
            listeners + ",CONTROLLER://127.0.0.1:" + controller,
            "advertised.listeners",
            listeners,
            "controller.quorum.voters",
            "1@127.0.0.1:" + controller,
            "listener.security.protocol.map",
            "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL,SSL:SSL",
            "ssl.client.auth",
            "required",
            "sasl.oauthbearer.jwks.endpoint.url",
            folder.resolve("jwks.json").toUri().toURL().toString(),
            "sasl.oauthbearer.expected.audience",
            TokenServer.AUDIENCE));
    Map.of(
            "sasl.enabled.mechanisms", "PLAIN,SCRAM-SHA-512,OAUTHBEARER",
            "plain.sasl.jaas.config",
                MODULES + "plain.PlainLoginModule required user_job=\"" + PASSWORD + "\";",
            "scram-sha-512.sasl.jaas.config", MODULES + "scram.ScramLoginModule required;",
            "oauthbearer.sasl.jaas.config",
                MODULES + "oauthbearer.OAuthBearerLoginModule required;",
            "oauthbearer.sasl.server.callback.handler.class",
                MODULES + "oauthbearer.OAuthBearerValidatorCallbackHandler")
        .forEach((name, value) -> settings.put("listener.name.sasl_ssl." + name, value));
    broker = LocalBroker.start(plain, settings);
    topics = new Topics(broker.address());
    try (Admin admin = topics.admin()) {
      admin
          .alterUserScramCredentials(
              List.of(
                  new UserScramCredentialUpsertion(
                      "job",
                      new ScramCredentialInfo(ScramMechanism.SCRAM_SHA_512, 4096),
                      PASSWORD)))
          .all()
          .get();
    }
    topics.create("secure", 1);
    try (Producer<String, String> producer = topics.producer()) {
      producer.send(new ProducerRecord<>("secure", "{\"x\":9}")).get();
    }
    cluster =
        new Cluster(
            Checkout.ROOT,
            null,
            Map.of(
                "env.java.opts.all",
                "-Dorg.apache.kafka.sasl.oauthbearer.allowed.urls=" + tokens.url()));
    cluster.startSession();
    cluster.startTaskManager();
  }

  @AfterAll
  static void stopServers() throws IOException {
    cluster.close();
    broker.close();
    tokens.close();
  }

  private static Map<String, String> stores() {
    String keys = folder.resolve("keys.p12").toString();
    return Map.of(
        "ssl.keystore.location",
        keys,
        "ssl.keystore.password",
        PASSWORD,
        "ssl.truststore.location",
        keys,
        "ssl.truststore.password",
        PASSWORD);
  }

  private static Path config(String login, String output, String password) throws IOException {
    Map<String, String> properties = new HashMap<>(stores());
    properties.put("security.protocol", login.equals("TLS") ? "SSL" : "SASL_SSL");
    String user = " required username=\"job\" password=\"" + password + "\";";
    properties.putAll(
        switch (login) {
          case "PLAIN" ->
              Map.of(
                  "sasl.mechanism",
                  login,
                  "sasl.jaas.config",
                  MODULES + "plain.PlainLoginModule" + user);
          case "SCRAM-SHA-512" ->
              Map.of(
                  "sasl.mechanism",
                  login,
                  "sasl.jaas.config",
                  MODULES + "scram.ScramLoginModule" + user);
          case "OAUTHBEARER" ->
              Map.of(
                  "sasl.mechanism",
                  login,
                  "sasl.jaas.config",
                  MODULES
                      + "oauthbearer.OAuthBearerLoginModule required clientId=\"job\""
                      + " clientSecret=\""
                      + password
                      + "\";",
                  "sasl.login.callback.handler.class",
                  MODULES + "oauthbearer.OAuthBearerLoginCallbackHandler",
                  "sasl.oauthbearer.token.endpoint.url",
                  tokens.url());
          default -> Map.<String, String>of();
        });
    return Files.writeString(
        folder.resolve(output + ".yaml"),
        "kafka: "
            + Checkout.JSON.writeValueAsString(
                Map.of(
                    "bootstrap-servers",
                    "127.0.0.1:" + (login.equals("TLS") ? TLS_PORT : SASL_PORT),
                    "input",
                    "secure",
                    "output",
                    output,
                    "properties",
                    properties))
            + "\n"
            + "flink: {execution.checkpointing.interval: 200 ms}\n"
            + "monitors: [{name: m, value: x, test: gaussian, h0: 0, h1: 1, sd: 1}]\n");
  }

  private static Checkout.Outcome standalone(Path config) throws IOException, InterruptedException {
    return Checkout.finish(
        Checkout.standalone("run", "--config", config.toString(), "--bounded")
            .directory(folder.toFile()),
        folder);
  }

  @ParameterizedTest
  @ValueSource(strings = {"PLAIN", "SCRAM-SHA-512", "OAUTHBEARER", "TLS"})
  void bothJarsLogIn(String login) throws Exception {
    Checkout.Outcome outcome = standalone(config(login, login + "-standalone", PASSWORD));
    assertThat(outcome.exit()).as(outcome.err()).isZero();
    assertThat(Checkout.fields(topics.values(login + "-standalone"), "type"))
        .containsExactly("REJECT");

    String job =
        cluster.submit(cluster.jobJar, config(login, login + "-cluster", PASSWORD), 1, null);
    cluster.waitUntil("the event is committed", () -> !topics.values(login + "-cluster").isEmpty());
    assertThat(cluster.leaksSecret(job)).isFalse();
    cluster.cancel(job);
  }

  @Test
  void aWrongPasswordGivesOneMessageWithoutIt() throws Exception {
    Checkout.Outcome outcome = standalone(config("PLAIN", "wrong", "hunter2"));
    assertThat(outcome.exit()).isPositive();
    assertThat(outcome.err())
        .hasLineCount(1)
        .contains("Authentication failed")
        .doesNotContain("hunter2");
  }
}
