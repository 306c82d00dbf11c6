package io.github.flinksprt.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksprt.examples.LocalBroker;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;

class KafkaJobIT extends OnKafka {
  private static final String BIAS =
      "key: k\n"
          + "monitors: [{name: bias, value: x, test: gaussian, h0: 0, h1: 1, sd: 1, beta: 0.2,"
          + " after-decision: restart}]\n";

  @Test
  void badRecordsBecomeDeadLettersAndCauseNoRestart() throws Exception {
    topics.create("mixed", 1);
    List<String> records =
        new ArrayList<>(
            Arrays.asList(
                "{\"k\":",
                null,
                "{\"x\":1}",
                "{\"k\":\"a\",\"x\":1e999}",
                "{\"k\":\"a\",\"x\":2}",
                "{\"k\":\"a\",\"x\":null}"));
    records.addAll(Collections.nCopies(5, "{\"k\":\"a\",\"x\":1}"));
    records.addAll(Collections.nCopies(5, "{\"k\":\"b\",\"x\":0}"));
    send("mixed", 1, records);
    Job job =
        submit(
            config(
                "mixed",
                "",
                "  restart-strategy.type: none\n"
                    + "key: k\n"
                    + "monitors: [{name: m, value: x, test: bernoulli, h0: 0.2, h1: 0.8, beta: 0.1,"
                    + " method: unboosted}]"),
            "--bounded");
    job.end().get();
    // Each value multiplies or divides the ratio by 4, and the thresholds are 20 and 1/10.
    assertThat(Checkout.fields(topics.values("mixed-out"), "key", "type", "n"))
        .containsExactly("a REJECT 3", "b FUTILITY 2");
    assertThat(topics.records("mixed-out"))
        .extracting(ConsumerRecord::key)
        .containsExactly("a", "b");
    List<String> dead = topics.values("mixed-out-dead-letters");
    assertThat(Checkout.fields(dead, "topic", "partition", "offset", "content"))
        .containsExactly(
            "mixed 0 0 " + records.get(0),
            "mixed 0 2 " + records.get(2),
            "mixed 0 3 " + records.get(3),
            "mixed 0 4 " + records.get(4));
    assertThat(Checkout.fields(dead, "reason"))
        .zipSatisfy(
            List.of("broken JSON", "no key", "Infinity", "0 or 1, but is 2"),
            (reason, part) -> assertThat(reason).contains(part));
  }

  @Test
  void shuffledRecordsDecideAsTheSortedFileDoesThoughAPartitionIsEmpty() throws Exception {
    topics.create("shuffled", 3);
    Random random = new Random(1);
    List<String> sorted =
        IntStream.range(0, 20_000)
            .mapToObj(
                i ->
                    "{\"k\":"
                        + random.nextInt(5)
                        + ",\"ts\":"
                        + (1_700_000_000 + i)
                        + ",\"x\":"
                        + (0.5 + random.nextGaussian())
                        + "}")
            .toList();
    List<String> shuffled = new ArrayList<>(sorted);
    for (int from = 0; from < shuffled.size(); from += 1000) {
      Collections.shuffle(shuffled.subList(from, from + 1000), random);
    }
    shuffled.add(0, "{\"k\":0,\"ts\":\"2999-01-01\",\"x\":9}");
    send("shuffled", 2, shuffled);
    Path config = config("shuffled", "", "time: ts\nmax-delay: 1000 s\nidle-after: 3 s\n" + BIAS);
    List<String> expected = Checkout.decisionsOfFile(config, sorted);
    submit(config, "--parallelism", "2");
    assertThat(awaitRecords("shuffled-out", expected.size()))
        .hasSizeGreaterThan(1000)
        .containsExactlyInAnyOrderElementsOf(expected);

    send("shuffled", 1, List.of(sorted.get(0)));
    assertThat(Checkout.fields(awaitRecords("shuffled-out-dead-letters", 2), "reason", "content"))
        .zipSatisfy(
            List.of("further in the future", "late: .*" + Pattern.quote(sorted.get(0))),
            (letter, pattern) -> assertThat(letter).containsPattern(pattern));
  }

  @Test
  void recordsOfOneTimeAreTestedInTheOrderOfTheirOffsets() throws Exception {
    topics.create("tied", 1);
    Random random = new Random(2);
    List<String> records =
        Stream.generate(
                () -> "{\"k\":0,\"ts\":1700000000,\"x\":" + (0.5 + random.nextGaussian()) + "}")
            .limit(100_000)
            .toList();
    send("tied", 1, records);
    Path config =
        config(
            "tied",
            "",
            "  state.backend.type: rocksdb\n  execution.checkpointing.dir: file://"
                + folder
                + "\ntime: ts\n"
                + BIAS);
    submit(config, "--bounded").end().get();
    assertThat(topics.values("tied-out"))
        .filteredOn(event -> !event.contains("UNDECIDED"))
        .isEqualTo(Checkout.decisionsOfFile(config, records));
  }

  @Test
  void aSilentTopicStillClosesWindowsEvenAfterARestore() throws Exception {
    topics.create("silent", 1);
    send("silent", 1, List.of("{\"ts\":1700000000,\"user\":1,\"arm\":\"A\"}", "broken"));
    String settings =
        "time: ts\n"
            + "monitors: [{name: m, value: x, test: ab, arm: arm, control: A, split: {A: 1, B: 1},"
            + " unit: user, window: 2 s, progress-every: 1}]\n";
    Job job = submit(config("silent", "", settings + "idle-after: 1 h"), "--parallelism", "2");
    awaitRecords("silent-out-dead-letters", 1);
    String savepoint = job.stop(folder);
    assertThat(topics.values("silent-out")).isEmpty();
    // After a rescale, some readers have no time of their own.
    submit(
        config(
            "silent",
            "",
            "  execution.state-recovery.path: " + savepoint + "\n" + settings + "idle-after: 1 s"),
        "--parallelism",
        "3");
    assertThat(Checkout.fields(awaitRecords("silent-out", 1), "n", "time"))
        .containsExactly("1 2023-11-14T22:13:22Z");
  }

  @Test
  void startUpProblemsGiveOneMessage() throws Exception {
    topics.create("start", 1);
    Path unreachable = config("start", "", BIAS);
    Files.writeString(
        unreachable,
        Files.readString(unreachable)
            .replace(broker.address(), "127.0.0.1:" + LocalBroker.freePort()));
    Map.of(
            unreachable,
            "did not answer",
            config("start", ", properties: {isolation.level: read-committed}", BIAS),
            "isolation.level",
            config("absent", "", BIAS),
            "topic absent does not exist",
            config("start", ", properties: {transaction.timeout.ms: 3600000}", BIAS),
            "refuses a transaction timeout of 3600000 ms",
            config(
                "start",
                ", properties: {security.protocol: SASL_PLAINTEXT, sasl.mechanism: PLAIN,"
                    + " sasl.jaas.config: 'x required password hunter2;'}",
                BIAS),
            "sasl.jaas.config is malformed")
        .forEach(
            (config, message) -> {
              Checkout.Outcome outcome =
                  Checkout.run(
                      "", "run", "--config", config.toString(), "--checkpoints", folder.toString());
              assertThat(outcome.exit()).isPositive();
              assertThat(outcome.err()).hasLineCount(1).contains(message).doesNotContain("hunter2");
            });
  }
}
