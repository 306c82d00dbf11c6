package io.github.flinksprt.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.util.FileUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.junit.jupiter.api.Test;

/** The job neither loses nor stalls a record, whatever becomes of its input. */
class InputIT extends OnKafka {
  private static final long START = 1_700_000_000_000L;

  /** Each tested record gives an event, in which {@code seen} counts the key's records. */
  private static String tally(int every) {
    return "key: k\n"
        + "monitors: [{name: m, value: x, test: conformal, false-alarm-every: 1e12,"
        + " progress-every: "
        + every
        + "}]\n";
  }

  private static String record(String key, long millis) {
    return "{\"k\":\"" + key + "\",\"ts\":" + (START + millis) + ",\"x\":1}";
  }

  private static List<String> records(String key, int count) {
    return IntStream.range(0, count).mapToObj(i -> record(key, 1000L * i)).toList();
  }

  private static List<String> seen(String topic, int count) throws IOException {
    return Checkout.fields(awaitRecords(topic, count), "key", "seen");
  }

  @Test
  void aThrottledBacklogHasNoLateRecordThoughItsPartitionsWereIdle() throws Exception {
    topics.create("slow", 4);
    topics.throttle("slow-0", 100_000);
    topics.throttle("slow-1", 100_000);
    send("slow", 1, Collections.nCopies(1000, record("first", -1000)));
    submit(
        config(
            "slow",
            ", name: slow, properties: {fetch.max.bytes: 200000}",
            "time: ts\nmax-delay: 0 s\nidle-after: 1 s\n" + tally(1000)),
        "--parallelism",
        "2");
    awaitRecords("slow-out", 1);
    // A quota lets the first eleven seconds' worth through at once, so the backlog must be larger.
    send("slow", 4, records("a".repeat(60), 40_000));
    await()
        .atMost(Duration.ofSeconds(90))
        .until(
            () ->
                topics.values("slow-out").size() == 41
                    || !topics.values("slow-out-dead-letters").isEmpty());
    assertThat(topics.values("slow-out-dead-letters")).isEmpty();
  }

  @Test
  void recordsBehindAQuietFlushAreTestedOrDeadLetters() throws Exception {
    topics.create("behind", 2);
    send("behind", 1, List.of(record("a", 0)));
    submit(config("behind", "", "time: ts\nidle-after: 1 s\n" + tally(1)), "--parallelism", "2");
    awaitRecords("behind-out", 1);
    send("behind", 2, List.of(record("a", 0), record("b", -5000), record("a", -5000)));
    assertThat(seen("behind-out", 3)).containsExactlyInAnyOrder("a 1", "a 2", "b 1");
    assertThat(Checkout.fields(awaitRecords("behind-out-dead-letters", 1), "content"))
        .containsExactly(record("a", -5000));
  }

  /**
   * Runs the job until it has tested that many records, and returns the option that restores it.
   */
  private String savedAfter(String topic, int count) throws Exception {
    Job job = submit(config(topic, ", name: " + topic, tally(1)), "--parallelism", "1");
    awaitRecords(topic + "-out", count);
    return "  execution.state-recovery.path: " + job.stop(folder) + "\n";
  }

  private static void assertStops(Job job, String message) {
    assertThatThrownBy(() -> job.end().get(30, TimeUnit.SECONDS)).hasStackTraceContaining(message);
  }

  private static void deleteBefore(String topic, long offset) throws Exception {
    try (Admin admin = topics.admin()) {
      admin
          .deleteRecords(Map.of(new TopicPartition(topic, 0), RecordsToDelete.beforeOffset(offset)))
          .all()
          .get();
    }
  }

  @Test
  void deletedRecordsAreCountedAndATransactionsMarkerIsNot() throws Exception {
    topics.create("deleted", 1);
    // A transaction's marker takes offset 2, and its deletion loses nothing.
    try (Producer<String, String> producer =
        topics.producer(Map.of("transactional.id", "deleted"))) {
      producer.initTransactions();
      producer.beginTransaction();
      records("a", 2)
          .forEach(
              record -> {
                Future<?> unused = producer.send(new ProducerRecord<>("deleted", record));
              });
      producer.commitTransaction();
    }
    String restore = savedAfter("deleted", 2);
    send("deleted", 1, records("a", 8));
    deleteBefore("deleted", 10);
    Job job =
        submit(
            config("deleted", ", name: deleted, on-lost-records: continue", restore + tally(1)),
            "--parallelism",
            "1");
    assertThat(seen("deleted-out", 3)).containsExactly("a 1", "a 2", "a 3");
    job.stop(folder);
    assertThat(flink.getClusterClient().getAccumulators(job.id()).get())
        .containsEntry("sprt.lostRecords", 7L);
  }

  private static void delete(String topic) throws Exception {
    try (Admin admin = topics.admin()) {
      admin.deleteTopics(List.of(topic)).all().get();
    }
  }

  @Test
  void aTopicMadeAnewStopsTheJobOrIsReadFromItsStart() throws Exception {
    topics.create("anew", 2);
    send("anew", 2, records("old", 2));
    String restore = savedAfter("anew", 2);
    delete("anew");
    topics.create("anew", 1);
    send("anew", 1, records("new", 3));
    assertStops(
        submit(config("anew", ", name: anew", restore + tally(1)), "--parallelism", "1"),
        "Topic anew has been made anew");

    submit(
        config("anew", ", name: anew, on-lost-records: continue", restore + tally(1)),
        "--parallelism",
        "2");
    assertThat(seen("anew-out", 5)).contains("new 3");

    delete("anew");
    Thread.sleep(2000);
    try (Admin admin = topics.admin()) {
      assertThat(admin.listTopics().names().get()).doesNotContain("anew");
    }
    topics.create("anew", 2);
    send("anew", 2, records("third", 10));
    assertThat(seen("anew-out", 15)).hasSize(15).contains("third 10");
  }

  @Test
  void aPartitionThatIsADayAheadWaitsInKafkaAndNotInState() throws Exception {
    topics.create("ahead", 2);
    try (Producer<String, String> producer = topics.producer()) {
      for (int i = 0; i < 400_000; i++) {
        Future<?> unused =
            producer.send(
                new ProducerRecord<>("ahead", 1, null, record("k" + i % 100, 86_400_000L + i)));
      }
    }
    send("ahead", 1, List.of(record("k0", 0)));
    Job job =
        submit(
            config(
                "ahead",
                "",
                "  execution.checkpointing.dir: file://"
                    + folder
                    + "\ntime: ts\nidle-after: 1 h\n"
                    + tally(4000)),
            "--parallelism",
            "2");
    Thread.sleep(6000);
    Path savepoint = Path.of(URI.create(savepointWhenReady(job)));
    // A waiting row takes about 30 bytes.
    assertThat(FileUtils.getDirectoryFilesSize(savepoint)).isLessThan(30L * 60_000);
    await()
        .atMost(Duration.ofSeconds(30))
        .until(() -> sourceMetric(job, "Source__ahead.pendingRecords") > 400_000 - 60_000);
    // One key alone, or a few records, would be taken for a fast clock.
    for (String key : List.of("last", "very last")) {
      send("ahead", 2, Collections.nCopies(600, record(key, 2 * 86_400_000L)));
    }
    assertThat(awaitRecords("ahead-out", 100)).hasSize(100);
    await()
        .atMost(Duration.ofSeconds(30))
        .until(() -> sourceMetric(job, "Source__ahead.numBytesIn") > 30 * 400_000);
    assertThat(topics.values("ahead-out-dead-letters")).isEmpty();
  }

  @Test
  void experimentsOverTwoTopicsDecideAsTheMergedFileDoes() throws Exception {
    topics.create("exposures", 2);
    topics.create("orders", 4);
    Random random = new Random(1);
    List<String> exposures = new ArrayList<>();
    List<String> orders = new ArrayList<>();
    for (int user = 0; user < 6000; user++) {
      boolean treated = random.nextBoolean();
      exposures.add(
          "{\"k\":\"e\",\"ts\":%d,\"user\":%d,\"arm\":\"%s\"}"
              .formatted(START + 1000L * user, user, treated ? "B" : "A"));
      if (random.nextDouble() < (treated ? 0.3 : 0.2)) {
        // So every other partition has only outcomes that name no experiment.
        String order =
            "{\"ts\":%d,\"user\":%d.0,"
                .formatted(START + 1000L * (user + random.nextInt(20)), user);
        orders.addAll(List.of(order + "\"k\":\"e\",\"bought\":1}", order + "\"paid\":1}"));
      }
    }
    send("orders", 4, orders);
    send("exposures", 2, exposures);
    Path config =
        config(
            "exposures",
            "",
            """
            key: k
            time: ts
            idle-after: 1 s
            monitors:
              - {name: m, test: ab, value: bought, cap: 1, %1$s}
              - {name: whole, test: experiment, goals: [{name: paid, value: paid, cap: 1}], %1$s}
            """
                .formatted(
                    "arm: arm, control: A, split: {A: 1, B: 1}, unit: user, window: 1 min,"
                        + " progress-every: 50"));
    Files.writeString(
        config, Files.readString(config).replace("input: exposures", "input: [exposures, orders]"));
    List<String> expected =
        Checkout.decisionsOfFile(
            config, Stream.concat(exposures.stream(), orders.stream()).toList());
    submit(config, "--parallelism", "2");

    assertThat(Checkout.fields(expected, "type", "verdict")).contains("REJECT ", "VERDICT ship");
    assertThat(awaitRecords("exposures-out", expected.size())).isEqualTo(expected);
    assertThat(topics.values("exposures-out-dead-letters")).isEmpty();
  }

  @Test
  void aRecordsKeyTimestampTopicAndHeadersAreFieldsAndTheStartMayBeATime() throws Exception {
    topics.create("parts", 1);
    topics.create("parts-too", 1);
    try (Producer<String, String> producer = topics.producer()) {
      long second = 0;
      for (String topic : List.of("parts", "parts", "parts-too", "parts", "parts-too")) {
        producer
            .send(
                new ProducerRecord<>(
                    topic,
                    0,
                    START + 1000 * second,
                    "key",
                    second == 4 ? "junk" : "{}",
                    List.of(new RecordHeader("size", Long.toString(second++).getBytes(UTF_8)))))
            .get();
      }
    }
    Path config =
        config(
            "parts",
            ", start: '2023-11-14T22:13:21Z'",
            "key: {kafka: key}\n"
                + "time: {kafka: timestamp}\n"
                + "monitors: [{name: m, value: {header: size}, where: {{kafka: topic}: parts},"
                + " test: gaussian, h0: 0, h1: 1, sd: 99}]");
    submit(
            Files.writeString(
                config,
                Files.readString(config).replace("input: parts", "input: [parts, parts-too]")),
            "--bounded")
        .end()
        .get();
    assertThat(Checkout.fields(topics.values("parts-out"), "key", "n", "estimate"))
        .containsExactly("key 2 2.0");
    assertThat(
            Checkout.fields(
                topics.values("parts-out-dead-letters"), "topic", "partition", "offset"))
        .containsExactly("parts-too 0 1");
  }
}
