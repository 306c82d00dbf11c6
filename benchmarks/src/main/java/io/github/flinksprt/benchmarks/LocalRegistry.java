package io.github.flinksprt.benchmarks;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.flinksprt.examples.LocalBroker;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** A real schema registry, Apicurio's, as a process on 127.0.0.1. */
public final class LocalRegistry implements AutoCloseable {
  private static final String VERSION = "2.6.13.Final";

  private final int port = LocalBroker.freePort();
  private final HttpClient http = HttpClient.newHttpClient();
  private final Process process;

  /** Maven fetches it the first time. */
  public LocalRegistry(Path root) throws IOException, InterruptedException {
    Path folder = root.resolve("benchmarks/target/registry");
    Path jar = folder.resolve("apicurio-registry-app-" + VERSION + "-runner.jar");
    if (!Files.exists(jar)) {
      Processes.run(
          root,
          "mvn",
          "-B",
          "-q",
          "-N",
          "dependency:unpack",
          "-Dartifact=io.apicurio:apicurio-registry-app:" + VERSION + ":tar.gz:all",
          "-DoutputDirectory=" + folder,
          "-Dmdep.overWriteReleases");
    }
    process =
        new ProcessBuilder(
                Processes.JAVA,
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Dquarkus.http.host=127.0.0.1",
                "-Dquarkus.http.port=" + port,
                "-jar",
                jar.toString())
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("log").toFile())
            .start();
    while (!answers()) {
      if (process.waitFor(200, TimeUnit.MILLISECONDS)) {
        throw new IOException("The registry has failed. See " + folder.resolve("log"));
      }
    }
  }

  private boolean answers() throws InterruptedException {
    try {
      return http.send(
                  HttpRequest.newBuilder(URI.create(url() + "/subjects")).build(),
                  HttpResponse.BodyHandlers.discarding())
              .statusCode()
          == 200;
    } catch (IOException e) {
      return false;
    }
  }

  public String url() {
    return "http://127.0.0.1:" + port + "/apis/ccompat/v7";
  }

  /**
   * Returns the schema's id. {@code references} gives, by the name under which it is imported, each
   * subject whose first version it refers to.
   */
  public int register(String subject, String type, String schema, Map<String, String> references)
      throws IOException, InterruptedException {
    ObjectMapper json = new ObjectMapper();
    String body =
        json.writeValueAsString(
            Map.of(
                "schemaType",
                type,
                "schema",
                schema,
                "references",
                references.entrySet().stream()
                    .map(
                        reference ->
                            Map.of(
                                "name",
                                reference.getKey(),
                                "subject",
                                reference.getValue(),
                                "version",
                                1))
                    .toList()));
    HttpResponse<String> answer =
        http.send(
            HttpRequest.newBuilder(URI.create(url() + "/subjects/" + subject + "/versions"))
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString(body))
                .build(),
            HttpResponse.BodyHandlers.ofString());
    if (answer.statusCode() != 200) {
      throw new IOException("The registry refuses the schema: " + answer.body());
    }
    return json.readTree(answer.body()).path("id").asInt();
  }

  /** Stops or resumes the process. It keeps its schemas in memory, so a restart would lose them. */
  public void freeze(boolean frozen) throws IOException, InterruptedException {
    Processes.run(
        Path.of("."), "sh", "-c", "kill " + (frozen ? "-STOP " : "-CONT ") + process.pid());
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
