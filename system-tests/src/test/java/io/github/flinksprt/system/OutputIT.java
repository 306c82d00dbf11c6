package io.github.flinksprt.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.FeatureUpdate;
import org.apache.kafka.clients.admin.UpdateFeaturesOptions;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The job's transactions and records suit the broker. */
class OutputIT extends OnKafka {
  private static final String BIAS =
      "key: k\n"
          + "monitors: [{name: bias, value: x, test: gaussian, h0: 0, h1: 1, sd: 1, after-decision:"
          + " restart}]\n";
  private static final String DECISIVE = "{\"k\":\"a\",\"x\":9}";

  @Test
  void transactionalIdsAreFewAndAnyRetainedCheckpointRestores() throws Exception {
    topics.create("ids", 1);
    String settings = "  execution.checkpointing.dir: file://" + folder + "\n" + BIAS;
    Job job = submit(config("ids", ", name: ids", settings), "--parallelism", "1");
    String early = "";
    for (int event = 1; event <= 8; event++) {
      send("ids", 1, List.of(DECISIVE));
      early = event == 2 ? savepointWhenReady(job) : early;
      awaitRecords("ids-out", event);
    }
    assertThat(transactionalIds("ids-decisions")).hasSizeBetween(1, 4);

    // The ids in this savepoint have been used again since.
    cancelJobs();
    submit(
        config("ids", ", name: ids", "  execution.state-recovery.path: " + early + "\n" + settings),
        "--parallelism",
        "2");
    assertThat(Set.copyOf(Checkout.fields(awaitRecords("ids-out", 14), "id"))).hasSize(8);
  }

  /** Version 1 is that of brokers before Kafka 4. */
  @ParameterizedTest
  @ValueSource(shorts = {1, 2})
  void anAbortUnderAReusedIdIsNotTakenForAnExpiry(short version) throws Exception {
    try (Admin admin = topics.admin()) {
      admin
          .updateFeatures(
              Map.of(
                  "transaction.version",
                  new FeatureUpdate(
                      version,
                      version == 1
                          ? FeatureUpdate.UpgradeType.SAFE_DOWNGRADE
                          : FeatureUpdate.UpgradeType.UPGRADE)),
              new UpdateFeaturesOptions())
          .all()
          .get();
    }
    String topic = "reused" + version;
    topics.create(topic, 1);
    send(topic, 1, List.of(DECISIVE));
    String settings = "  execution.checkpointing.dir: file://" + folder + "\n" + BIAS;
    Path config = config(topic, "", settings);
    Job job =
        submit(
            Files.writeString(config, Files.readString(config).replace("500 ms", "1 h")),
            "--parallelism",
            "1");
    awaitOffset(topic + "-out", 1);
    String checkpoint = flink.getMiniCluster().triggerCheckpoint(job.id()).get();
    awaitRecords(topic + "-out", 1);
    // The writer now takes the first id again.
    savepointWhenReady(job);
    send(topic, 1, List.of(DECISIVE));
    awaitOffset(topic + "-out", 3);
    cancelJobs();

    submit(
        config(topic, "", "  execution.state-recovery.path: " + checkpoint + "\n" + settings),
        "--parallelism",
        "1");
    assertThat(Checkout.fields(awaitRecords(topic + "-out", 2), "run")).containsExactly("1", "2");
  }

  @Test
  void everyRecordIsMadeToFitItsTopicAlsoWhenTheLimitFalls() throws Exception {
    for (String topic : List.of("fit", "fit-out", "fit-out-dead-letters")) {
      topics.create(topic, 1);
    }
    configure("fit-out", Map.of("max.message.bytes", "4000"));
    configure(
        "fit-out-dead-letters", Map.of("max.message.bytes", "100000", "cleanup.policy", "compact"));
    String junk = "\u0001".repeat(200_000);
    send("fit", 1, List.of(junk, DECISIVE.replace("a", "a".repeat(4000))));
    send("fit", 1, Collections.nCopies(2000, "junk"));
    send("fit", 1, Collections.nCopies(100, DECISIVE));
    submit(config("fit", "", BIAS), "--parallelism", "1");
    assertThat(awaitRecords("fit-out", 100)).hasSize(100);
    List<String> letters = awaitRecords("fit-out-dead-letters", 2002);
    assertThat(letters)
        .filteredOn(letter -> letter.contains("\"truncated\":true"))
        .singleElement()
        .satisfies(letter -> assertThat(letter).hasSizeBetween(50_000, 100_000));
    assertThat(letters)
        .filteredOn(letter -> letter.contains("REJECT event"))
        .singleElement()
        .asString()
        .contains("too large for topic fit-out");

    configure("fit-out-dead-letters", Map.of("max.message.bytes", "1000"));
    send("fit", 1, List.of(junk));
    assertThat(awaitRecords("fit-out-dead-letters", 2003))
        .hasSize(2003)
        .last()
        .asString()
        .contains("broken JSON");
  }

  /** In application mode only the job itself can tell that it is the second. */
  @Test
  void aSecondInstanceStopsBeforeItTouchesATransaction() throws Exception {
    topics.create("twice", 1);
    send("twice", 1, List.of(DECISIVE));
    Job first =
        submit(config("twice", "", "  restart-strategy.type: none\n" + BIAS), "--parallelism", "1");
    awaitRecords("twice-out", 1);
    Job second =
        submit(config("twice", "", "  execution.target: embedded\n" + BIAS), "--parallelism", "1");
    assertThatThrownBy(() -> second.end().get(40, TimeUnit.SECONDS))
        .hasStackTraceContaining("Another instance of the job");
    send("twice", 1, List.of(DECISIVE));
    await().atMost(Duration.ofSeconds(30)).until(() -> topics.values("twice-out").size() >= 2);
    assertThat(Checkout.fields(topics.values("twice-out"), "run")).containsExactly("1", "2");
    assertThat(first.end()).isNotDone();
  }

  @Test
  void anExpiredTransactionStopsTheJobAndTheCheckpointBeforeRecoversIt() throws Exception {
    topics.create("outage", 1);
    Path checkpoints = folder.resolve("checkpoints");
    Path config = config("outage", ", properties: {transaction.timeout.ms: 8000}", BIAS);
    Files.writeString(
        config,
        Files.readString(config)
            .replace("500 ms", "1 h\n  execution.checkpointing.dir: file://" + checkpoints));
    Job job = submit(config);
    String before = savepointWhenReady(job);
    send("outage", 1, List.of("{\"k\":\"a\",\"x\":9}"));
    awaitOffset("outage-out", 1);
    // A savepoint that does not stop the job holds the transaction without committing it, as a
    // crash would.
    String holding = savepointWhenReady(job);
    awaitOffset("outage-out", 2);
    cancelJobs();
    Job restored =
        submit(config("outage", "", "  execution.state-recovery.path: " + holding + "\n" + BIAS));
    assertThatThrownBy(() -> restored.end().get())
        .hasStackTraceContaining("its records may be lost");
    assertThat(topics.values("outage-out")).isEmpty();
    submit(config("outage", "", "  execution.state-recovery.path: " + before + "\n" + BIAS));
    assertThat(Checkout.fields(awaitRecords("outage-out", 1), "key", "type"))
        .containsExactly("a REJECT");
  }

  @Test
  void aRestoreCommitsWhatWasPendingAndIsNotMisledByWhatWasCommitted() throws Exception {
    topics.create("pending", 1);
    send("pending", 1, List.of("{\"k\":\"a\",\"x\":9}"));
    Path config = config("pending", "", BIAS);
    Job job = submit(Files.writeString(config, Files.readString(config).replace("500 ms", "1 h")));
    awaitOffset("pending-out", 1);
    String holding = savepointWhenReady(job);
    for (int restore = 1; restore <= 2; restore++) {
      cancelJobs();
      send("pending", 1, List.of("broken"));
      submit(config("pending", "", "  execution.state-recovery.path: " + holding + "\n" + BIAS));
      // Each restore writes again the dead letters that came after the savepoint.
      awaitRecords("pending-out-dead-letters", restore == 1 ? 1 : 3);
      assertThat(Checkout.fields(topics.values("pending-out"), "key")).containsExactly("a");
    }
  }

  /** Waits until that many records and transaction markers are written, committed or not. */
  private static void awaitOffset(String topic, long offset) {
    try (KafkaConsumer<String, String> dirty =
        new KafkaConsumer<>(
            Map.<String, Object>of("bootstrap.servers", broker.address()),
            new StringDeserializer(),
            new StringDeserializer())) {
      TopicPartition partition = new TopicPartition(topic, 0);
      await()
          .atMost(Duration.ofSeconds(30))
          .pollInSameThread()
          .until(() -> dirty.endOffsets(List.of(partition)).get(partition) == offset);
    }
  }
}
