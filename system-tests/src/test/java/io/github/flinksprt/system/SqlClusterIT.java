package io.github.flinksprt.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksprt.benchmarks.Cluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.apache.flink.types.Row;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

/**
 * The SQL jar on Flink and Kafka as separate processes. {@code -Dcluster=2.3.0} chooses another
 * Flink.
 */
class SqlClusterIT {
  private static final Path JAR = Checkout.ROOT.resolve("flink-sprt-sql/target/flink-sprt-sql.jar");
  private static final Path KAFKA_JAR =
      Path.of("target/flink-sql-connector-kafka.jar").toAbsolutePath();
  private static final String BIAS =
      "{name: bias, value: x, test: gaussian, h0: 0.8, h1: 1.3, sd: 1, beta: 0.2, method: optimal,"
          + " after-decision: restart}";
  private static final String LIFT =
      "{name: lift, value: coin, test: ab, arm: side, control: A, split: {A: 1, B: 1}, unit:"
          + " person, window: 1 min, progress-every: 20}";

  private static final String QUERY =
"""
ADD JAR '%s';
CREATE TEMPORARY FUNCTION sequential_test AS 'io.github.flinksprt.sql.SequentialTestFunction';
CREATE TABLE t (k STRING, ts TIMESTAMP_LTZ(3), x DOUBLE, coin BOOLEAN, person BIGINT, side STRING, WATERMARK FOR ts AS ts - INTERVAL '20' SECOND)
WITH ('connector' = 'kafka', 'topic' = 'rows', 'properties.bootstrap.servers' = '%2$s', 'scan.startup.mode' = 'earliest-offset',
  'format' = 'json', 'json.timestamp-format.standard' = 'ISO-8601');
CREATE TABLE events (id STRING, `type` STRING, n BIGINT)
WITH ('connector' = 'kafka', 'topic' = 'events', 'properties.bootstrap.servers' = '%2$s', 'format' = 'json',
  'sink.delivery-guarantee' = 'exactly-once', 'sink.transactional-id-prefix' = 'sql', 'properties.transaction.timeout.ms' = '600000');
INSERT INTO events SELECT id, `type`, n FROM (%3$s);
""";

  @Test
  void theJarHoldsNothingOutsideItsOwnPackage() throws IOException {
    try (JarFile jar = new JarFile(JAR.toFile())) {
      assertThat(
              jar.stream()
                  .filter(entry -> !entry.isDirectory())
                  .map(JarEntry::getName)
                  .filter(name -> !name.matches("META-INF/(MANIFEST|NOTICE|LICENSE).*")))
          .isNotEmpty()
          .allMatch(name -> name.startsWith("io/github/flinksprt/sql/"));
    }
  }

  /**
   * The first job has the jar by ADD JAR, and the second from a cluster that has it in its lib
   * folder.
   */
  @Test
  void aQueryFromKafkaToKafkaSurvivesASavepointAndARescale() throws Exception {
    List<Row> rows = SqlRig.rows(2000);
    List<String> records = new ArrayList<>(rows.stream().map(SqlRig::json).toList());
    records.add("{\"k\":\"end\",\"ts\":\"2024-01-01T00:00:00Z\"}");
    try (Cluster cluster =
        new Cluster(
            Checkout.ROOT,
            System.getProperty("cluster"),
            Map.of(
                "taskmanager.numberOfTaskSlots",
                "3",
                "execution.checkpointing.interval",
                "1 s",
                // Two of three readers have no partition.
                "table.exec.source.idle-timeout",
                "3 s"))) {
      cluster.startBroker();
      cluster.startSession();
      cluster.startTaskManager();
      cluster.topics.create("rows", 1);
      cluster.topics.create("events", 1);
      String query =
          QUERY.formatted(KAFKA_JAR, cluster.topics.servers(), SqlRig.all(List.of(BIAS, LIFT)));
      Path submitter = submitter(cluster.folder);

      send(cluster, records.subList(0, 1000));
      String job =
          cluster.submit(
              submitter,
              Files.writeString(
                  cluster.folder.resolve("first.sql"), "ADD JAR '" + JAR + "';\n" + query),
              1,
              null);
      cluster.waitUntil("events come", () -> cluster.topics.values("events").size() > 10);
      String savepoint = cluster.stop(job);

      cluster.kill("taskmanager");
      cluster.kill("jobmanager");
      cluster.addToLib(JAR);
      cluster.startSession();
      cluster.startTaskManager();
      send(cluster, records.subList(1000, records.size()));
      job =
          cluster.submit(
              submitter,
              Files.writeString(cluster.folder.resolve("second.sql"), query),
              3,
              savepoint);
      Path config =
          Files.writeString(
              cluster.folder.resolve("monitors.yaml"),
              "key: k\ntime: ts\nmonitors: [" + BIAS + ", " + LIFT + "]");
      List<String> expected =
          Checkout.fields(Checkout.decisionsOfFile(config, records), "id", "type", "n");
      cluster.waitUntil(
          "all events have come", () -> cluster.topics.values("events").size() >= expected.size());
      cluster.stop(job);
      assertThat(Checkout.fields(cluster.topics.values("events"), "id", "type", "n"))
          .containsExactlyInAnyOrderElementsOf(expected);
    }
  }

  private static void send(Cluster cluster, List<String> records) {
    try (Producer<String, String> producer = cluster.topics.producer()) {
      for (String record : records) {
        Future<?> unused = producer.send(new ProducerRecord<>("rows", record));
      }
    }
  }

  private static Path submitter(Path folder) throws IOException {
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
    manifest.getMainAttributes().put(Attributes.Name.MAIN_CLASS, SqlSubmitter.class.getName());
    Path jar = folder.resolve("submitter.jar");
    String name = SqlSubmitter.class.getName().replace('.', '/') + ".class";
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar), manifest)) {
      out.putNextEntry(new JarEntry(name));
      Files.copy(Path.of("target/test-classes", name), out);
    }
    return jar;
  }
}
