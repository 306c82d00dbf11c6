package io.github.flinksprt.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.flinksprt.benchmarks.Cluster;
import io.github.flinksprt.benchmarks.Soak;
import io.github.flinksprt.examples.LocalBroker;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

/** The job jar on Flink and Kafka as separate processes. */
class ClusterIT {
  /** A short soak, which takes two minutes. Ask for it with {@code -Dsoak}. */
  @Test
  @EnabledIfSystemProperty(named = "soak", matches = ".*")
  void failuresWrongClocksAPauseAndARescaleChangeNoEvent() throws Exception {
    Soak.Outcome outcome = Soak.run(Checkout.ROOT, null, "rocksdb", 100_000, 500, null);
    assertThat(new TreeSet<>(Checkout.fields(outcome.undisturbed(), "monitor")))
        .contains("bias", "drift", "lift", "sum");
    assertThat(new TreeSet<>(Checkout.fields(outcome.undisturbed(), "verdict")))
        .contains("ship", "inconclusive");
    assertThat(outcome.unaccounted()).containsExactly(0L, 0L);
    assertThat(outcome.disturbed()).isEqualTo(outcome.undisturbed());
    assertThat(outcome.leakedSecret()).isFalse();
  }

  private static JsonNode yaml(String file) throws IOException {
    return Checkout.JSON.valueToTree(
        new Load(LoadSettings.builder().build())
            .loadFromString(Files.readString(Checkout.ROOT.resolve("docker").resolve(file))));
  }

  private static List<String> texts(JsonNode list) {
    return list.valueStream().map(JsonNode::asText).toList();
  }

  /** No container runs here: the compose file's command, config and traffic do, without one. */
  @Test
  void theComposeFilesJobRunsInApplicationMode() throws Exception {
    List<String> command = texts(yaml("compose.yaml").at("/services/jobmanager/command"));
    JsonNode deployed = yaml("flink-deployment.yaml").at("/spec/job");
    assertThat(command)
        .isEqualTo(
            Stream.concat(
                    Stream.of(
                        "standalone-job", "--job-classname", deployed.path("entryClass").asText()),
                    texts(deployed.path("args")).stream())
                .toList());
    String configInImage = command.get(command.size() - 1);
    assertThat(Checkout.ROOT.resolve("docker/Dockerfile"))
        .content()
        .contains(
            "docker/monitors.yaml " + configInImage,
            deployed.path("jarURI").asText().replace("local://", ""));

    // A plugin's file is named for the image's version of Flink.
    String plugin =
        yaml("flink-deployment.yaml")
            .at("/spec/podTemplate/spec/containers/0/env/1/value")
            .asText();
    assertThat(Checkout.ROOT.resolve("docker/Dockerfile"))
        .content()
        .contains("FROM flink:" + plugin.replaceAll("flink-s3-fs-presto-(.+)\\.jar", "$1") + "-");

    try (Cluster cluster = new Cluster(Checkout.ROOT, null, Map.of())) {
      cluster.startBroker();
      cluster.topics.create("readings", 1);
      String traffic =
          Checkout.finish(
                  new ProcessBuilder(
                      "sh", Checkout.ROOT.resolve("docker/traffic.sh").toString(), "200", "0"),
                  cluster.folder)
              .out();
      try (Producer<String, String> producer = cluster.topics.producer()) {
        traffic
            .lines()
            .forEach(
                line -> {
                  Future<?> unused = producer.send(new ProducerRecord<>("readings", line));
                });
      }
      Path config =
          Files.writeString(
              cluster.folder.resolve("monitors.yaml"),
              Files.readString(Checkout.ROOT.resolve("docker/monitors.yaml"))
                  .replace("${BROKERS}", cluster.topics.servers()));
      cluster.startApplication(
          command.stream()
              .skip(1)
              .map(word -> word.replace(configInImage, config.toString()))
              .toList());
      cluster.startTaskManager();
      cluster.waitUntil(
          "the biased sensor is rejected",
          () ->
              Checkout.fields(cluster.topics.values("decisions"), "monitor", "key", "type")
                  .contains("bias sensor-3 REJECT"));
      assertThat(cluster.topics.values("decisions-dead-letters")).isEmpty();
      watchAsComposeDoes(configInImage, config);
    }
  }

  private static void watchAsComposeDoes(String configInImage, Path config) throws Exception {
    JsonNode service = yaml("compose.yaml").at("/services/watch");
    assertThat(Checkout.ROOT.resolve("docker/Dockerfile"))
        .content()
        .contains("flink-sprt-standalone.jar " + service.at("/entrypoint/3").asText());
    String port = Integer.toString(LocalBroker.freePort());
    Process watch =
        Checkout.standalone(
                Stream.concat(
                        texts(service.path("command")).stream()
                            .map(
                                word ->
                                    word.replace(configInImage, config.toString())
                                        .replace("0.0.0.0", "127.0.0.1")),
                        Stream.of("--port", port))
                    .toArray(String[]::new))
            .start();
    try {
      await()
          .atMost(Duration.ofMinutes(1))
          .ignoreExceptions()
          .until(
              () ->
                  Checkout.JSON
                      .readTree(
                          URI.create("http://127.0.0.1:" + port + "/api/tests?type=REJECT")
                              .toURL()
                              .openStream())
                      .findValuesAsText("key")
                      .contains("sensor-3"));
    } finally {
      watch.destroyForcibly();
    }
  }
}
