package io.github.flinksprt.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** The standalone jar from Kafka to Kafka, in processes of its own. */
class EmbeddedIT extends OnKafka {
  private static final String TALLY =
      "key: k\nmonitors: [{name: m, value: x, test: conformal, progress-every: 1}]";
  private static final List<String> RECORD = List.of("{\"k\":\"a\",\"x\":1}");

  private record Run(Process process, Path log) implements AutoCloseable {
    String said() throws IOException {
      return Files.readString(log);
    }

    int exit() throws IOException, InterruptedException {
      assertThat(process.waitFor(60, TimeUnit.SECONDS)).as(said()).isTrue();
      return process.exitValue();
    }

    void signal(String name) throws IOException, InterruptedException {
      assertThat(
              new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid())
                  .start()
                  .waitFor())
          .isZero();
    }

    @Override
    public void close() {
      process.destroyForcibly().onExit().join();
    }
  }

  private Run start(Path config, String checkpoints, String... more) throws IOException {
    Path log = Files.createTempFile(folder, "log", "");
    ProcessBuilder builder = Checkout.standalone("run", "--config", config.toString());
    builder.command().addAll(List.of(more));
    return new Run(
        builder
            .directory(Files.createDirectories(folder.resolve(checkpoints)).toFile())
            .redirectError(log.toFile())
            .start(),
        log);
  }

  @Test
  void aRunResumesOnEitherBackendAfterAStopAndAfterAKill() throws Exception {
    topics.create("resumed", 1);
    // The first two runs are killed, so each next one must convert a checkpoint.
    List<String> backends = List.of("hashmap", "rocksdb", "hashmap", "rocksdb");
    for (int number = 1; number <= backends.size(); number++) {
      try (Run run =
          start(
              config(
                  "resumed",
                  "",
                  "  state.backend.type: " + backends.get(number - 1) + "\n" + TALLY),
              "here")) {
        if (number == 2 || number == 3) {
          await().atMost(Duration.ofSeconds(60)).until(() -> run.said().contains("Converted"));
        }
        send("resumed", 1, RECORD);
        awaitRecords("resumed-out", number);
        if (number > 2) {
          run.process.destroy();
          run.exit();
          assertThat(run.said())
              .contains("Resuming from", "Stopped with the savepoint", "0 dead letters");
        }
        assertThat(run.said().contains("Converting")).isEqualTo(number == 2 || number == 3);
      }
    }
    assertThat(Checkout.fields(topics.values("resumed-out"), "seen"))
        .containsExactly("1", "2", "3", "4");
  }

  @Test
  void aRunResumesWithoutItsLastExperiment() throws Exception {
    topics.create("unjoined", 1);
    String experiment =
        ", {name: e, test: experiment, unit: k, window: 1 h, arm: k, control: a, split: {a: 1, b:"
            + " 1}, goals: [{name: g, value: x, cap: 1}]}]";
    List<String> configs = List.of(TALLY.replace("]", experiment), TALLY);
    for (int number = 1; number <= configs.size(); number++) {
      try (Run run =
          start(
              config("unjoined", "", "time: ts\nidle-after: 500 ms\n" + configs.get(number - 1)),
              "here")) {
        send(
            "unjoined",
            1,
            List.of("{\"k\":\"a\",\"x\":1,\"ts\":" + System.currentTimeMillis() + "}"));
        awaitRecords("unjoined-out", number);
        run.process.destroy();
        run.exit();
        assertThat(run.said().contains("are dropped")).as(run.said()).isEqualTo(number == 2);
      }
    }
    assertThat(Checkout.fields(topics.values("unjoined-out"), "seen")).containsExactly("1", "2");
  }

  @Test
  void aLiveJobIsDisturbedNeitherByASecondOneNorByAReplay() throws Exception {
    topics.create("live", 1);
    send("live", 1, RECORD);
    send("live", 1, List.of("junk"));
    Path config = config("live", "", TALLY);
    Job live = submit(config, "--parallelism", "1");
    List<String> events = awaitRecords("live-out", 1);
    try (Run second = start(config, "elsewhere");
        Run replay =
            start(
                config, "replay", "--bounded", "--output", "events", "--dead-letters", "letters")) {
      assertThat(second.exit()).isEqualTo(2);
      assertThat(second.said()).hasLineCount(1).contains("Another instance of the job");
      assertThat(replay.exit()).as(replay.said()).isZero();
    }
    assertThat(Files.readAllLines(folder.resolve("replay/events")))
        .startsWith(events.get(0))
        .last()
        .asString()
        .contains("UNDECIDED");
    assertThat(Files.readAllLines(folder.resolve("replay/letters")))
        .isEqualTo(topics.values("live-out-dead-letters"))
        .hasSize(1);
    assertThat(topics.values("live-out")).isEqualTo(events);

    try (Run replay = start(config, "replay", "--bounded")) {
      assertThat(replay.exit()).isZero();
      assertThat(replay.said())
          .startsWith("This replay writes to topic live-out")
          .contains("--output");
    }
    assertThat(live.end()).isNotDone();
  }

  @Test
  void aJobThatWakesAfterAnotherHasTakenOverStopsAndLeavesThatOneAlone() throws Exception {
    topics.create("frozen", 1);
    send("frozen", 1, RECORD);
    try (Run first = start(config("frozen", "", TALLY), "here")) {
      awaitRecords("frozen-out", 1);
      first.signal("STOP");
      send("frozen", 1, RECORD);
      // Without restarts, the second job ends if a single transaction of its own is fenced.
      Job second =
          submit(
              config("frozen", "", "  restart-strategy.type: none\n" + TALLY),
              "--parallelism",
              "1");
      awaitRecords("frozen-out", 3);
      first.signal("CONT");
      await()
          .atMost(Duration.ofSeconds(30))
          .until(() -> !first.process.isAlive() || second.end().isDone());
      assertThat(second.end()).isNotDone();
      assertThat(first.exit()).isNotZero();
      assertThat(first.said()).contains("Another instance of the job", "has taken over");
      send("frozen", 1, RECORD);
      assertThat(Checkout.fields(awaitRecords("frozen-out", 4), "seen"))
          .containsExactly("1", "1", "2", "3");
    }
  }

  /** With these timeouts a send fails, and so does the abort that follows. */
  @Test
  void anOutageIsWaitedOut() throws Exception {
    topics.create("outage", 1);
    String impatient =
        ", properties: {delivery.timeout.ms: 1500, request.timeout.ms: 1000, max.block.ms: 1500}";
    try (Run run =
        start(config("outage", impatient, "time: ts\nidle-after: 1 s\n" + TALLY), "here")) {
      // The second record falls due during the outage.
      long now = System.currentTimeMillis();
      send("outage", 1, List.of("{\"k\":\"a\",\"x\":1,\"ts\":" + now + "}"));
      awaitRecords("outage-out", 1);
      send(
          "outage",
          1,
          List.of("{\"k\":\"a\",\"x\":1,\"ts\":" + (System.currentTimeMillis() + 5000) + "}"));
      Thread.sleep(3000);
      broker.halt();
      try {
        await()
            .atMost(Duration.ofSeconds(60))
            .until(() -> run.said().contains("restarts from its last checkpoint"));
      } finally {
        broker.resume();
      }
      assertThat(Checkout.fields(awaitRecords("outage-out", 2), "seen")).containsExactly("1", "2");
    }
  }

  @Test
  void eachRestartGivesItsCauseAndAFaultThatStaysEndsTheRun() throws Exception {
    topics.create("stuck", 1);
    topics.create("stuck-out-dead-letters", 1);
    configure("stuck-out-dead-letters", Map.of("max.message.bytes", "100"));
    send("stuck", 1, List.of("junk"));
    try (Run run = start(config("stuck", "", TALLY), "here")) {
      assertThat(run.exit()).isEqualTo(1);
      assertThat(run.said())
          .containsPattern("restarts from its last checkpoint: .*larger than the max")
          .containsPattern("a restart will not mend it: .*larger than the max");
    }
  }
}
