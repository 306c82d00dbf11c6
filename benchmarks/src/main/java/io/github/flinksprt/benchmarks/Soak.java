package io.github.flinksprt.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Runs the job jar on a real cluster twice over the same records: once amid failures, once in
 * peace.
 */
public final class Soak {
  private static final String INPUT = "events";
  private static final int PARTITIONS = 3;
  private static final int CHUNKS = 10;
  private static final long START = 1_700_000_000_000L;

  /** What a reader of committed records saw, sorted. */
  public record Outcome(List<String> undisturbed, List<String> disturbed, boolean leakedSecret) {}

  private final Cluster cluster;
  private final int chunk;
  private final int keys;
  private final Random random = new Random(1);
  private long sent;

  private Soak(Cluster cluster, int events, int keys) {
    this.cluster = cluster;
    this.chunk = (events + CHUNKS - 1) / CHUNKS;
    this.keys = keys;
  }

  public static Outcome run(
      Path root, @Nullable String flinkVersion, String backend, int events, int keys)
      throws Exception {
    Map<String, String> options =
        Map.of(
            "state.backend.type",
            backend,
            "taskmanager.numberOfTaskSlots",
            "3",
            "execution.checkpointing.interval",
            "2 s",
            "execution.checkpointing.min-pause",
            "1 s",
            "heartbeat.interval",
            "1 s",
            "heartbeat.timeout",
            "20 s",
            "restart-strategy.exponential-delay.max-backoff",
            "2 s");
    try (Cluster cluster = new Cluster(root, flinkVersion, options)) {
      cluster.startBroker();
      cluster.startSession();
      cluster.startTaskManager();
      cluster.topics.create(INPUT, PARTITIONS);
      return new Soak(cluster, events, keys).compare();
    }
  }

  private Outcome compare() throws Exception {
    String job = cluster.submit(config("disturbed"), 2, null);
    send();
    for (int kill = 0; kill < 2; kill++) {
      sendAfterACheckpoint(job, "killing the TaskManager");
      cluster.kill("taskmanager");
      cluster.startTaskManager();
    }
    sendAfterACheckpoint(job, "killing the broker");
    cluster.kill("broker");
    cluster.startBroker();
    sendAfterACheckpoint(job, "stopping with a savepoint, to rescale from 2 to 3");
    job = cluster.submit(config("disturbed"), 3, cluster.stop(job));
    send();
    sendLastWord();
    List<String> disturbed = drain(job, "disturbed");
    System.err.println("Running it undisturbed.");
    String calm = cluster.submit(config("undisturbed"), 1, null);
    return new Outcome(drain(calm, "undisturbed"), disturbed, cluster.leaksSecret(job));
  }

  private Path config(String output) throws IOException {
    return Files.writeString(
        cluster.folder.resolve(output + ".yaml"),
        "kafka: {bootstrap-servers: '"
            + cluster.topics.servers()
            + "', input: "
            + INPUT
            + ", output: "
            + output
            + ", name: "
            + output
            + ", properties: {ssl.key.password: '${"
            + Cluster.SECRET_VARIABLE
            + "}'}}\n"
            + """
            key: key
            time: ts
            id: id
            max-delay: 5 s
            monitors:
              - {name: bias, value: x, test: gaussian, h0: 0, h1: 0.5, sd: 1, beta: 0.2, after-decision: restart}
              - {name: drift, value: x, test: conformal, false-alarm-every: 100}
              - {name: lift, value: bought, test: ab, arm: arm, control: A, split: {A: 1, B: 1}, mde: 0.5, unit: user, window: 10 s, progress-every: 20}
            """);
  }

  private void requireAlive(String job) throws InterruptedException {
    if (cluster.rest("/jobs/" + job).path("state").asText().equals("FAILED")) {
      throw new IllegalStateException(
          "The job has failed: "
              + cluster.rest("/jobs/" + job + "/exceptions").findPath("stacktrace").asText());
    }
  }

  private long checkpoints(String job) throws InterruptedException {
    requireAlive(job);
    return cluster.rest("/jobs/" + job + "/checkpoints").path("counts").path("completed").asLong();
  }

  private void waitForCheckpoints(String job, int count) throws Exception {
    long target = checkpoints(job) + count;
    cluster.waitUntil("a checkpoint completes", () -> checkpoints(job) >= target);
  }

  /**
   * Each failure strikes a job that has recovered from the last, has events in its last checkpoint,
   * and has records in flight.
   */
  private void sendAfterACheckpoint(String job, String next) throws Exception {
    for (int i = 0; i < 2; i++) {
      waitForCheckpoints(job, 1);
      send();
    }
    System.err.println("Sent " + sent + " records; " + next + ".");
  }

  /**
   * One chunk: a record a millisecond, each up to 4 s early within the chunk, and 1% of them twice.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // Closing the producer waits for every record.
  private void send() {
    long end = sent + chunk;
    try (Producer<String, String> producer = cluster.topics.producer()) {
      for (; sent < end; sent++) {
        int key = random.nextInt(keys);
        String record =
            String.format(
                Locale.ROOT,
                "{\"id\":%d,\"key\":\"k%d\",\"ts\":%d,\"x\":%s,\"user\":%d,\"arm\":\"%s\",\"bought\":%d}",
                sent,
                key,
                START + Math.min(end - 1, sent + random.nextInt(4000)),
                Math.rint(10 * (random.nextGaussian() + 0.5 * (key % 2))) / 10,
                random.nextInt(80),
                random.nextBoolean() ? "A" : "B",
                random.nextInt(2));
        for (int copy = random.nextInt(100) == 0 ? 2 : 1; copy > 0; copy--) {
          producer.send(new ProducerRecord<>(INPUT, random.nextInt(PARTITIONS), null, record));
        }
      }
    }
  }

  /** A later time on every partition releases all that waits. */
  private void sendLastWord() throws Exception {
    try (Producer<String, String> producer = cluster.topics.producer()) {
      for (int partition = 0; partition < PARTITIONS; partition++) {
        producer
            .send(
                new ProducerRecord<>(
                    INPUT, partition, null, "{\"ts\":" + (START + sent + 3_600_000) + "}"))
            .get();
      }
    }
  }

  /**
   * Waits until the job has checkpointed all input, stops it, and returns its events and dead
   * letters.
   */
  private List<String> drain(String job, String name) throws Exception {
    try (Admin admin =
            Admin.create(Map.<String, Object>of("bootstrap.servers", cluster.topics.servers()));
        KafkaConsumer<String, String> reader = cluster.topics.reader(INPUT)) {
      Map<TopicPartition, Long> ends = reader.endOffsets(reader.assignment());
      cluster.waitUntil(
          "all input is read",
          () -> {
            requireAlive(job);
            Map<TopicPartition, Long> committed = new HashMap<>();
            admin
                .listConsumerGroupOffsets(name)
                .partitionsToOffsetAndMetadata()
                .get()
                .forEach((partition, offset) -> committed.put(partition, offset.offset()));
            return committed.equals(ends);
          });
    }
    waitForCheckpoints(job, 1);
    cluster.stop(job);
    return Stream.of(name, name + "-dead-letters")
        .flatMap(topic -> cluster.topics.values(topic).stream())
        .sorted()
        .toList();
  }
}
