package io.github.flinksprt.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Restores a savepoint of each state format. They are committed and never change. A new format gets
 * a fixture of its own: put its {@code monitors.yaml} in a folder, and run {@link #writesAFixture}
 * with {@code -Dfixture=FOLDER}.
 */
class SavepointIT extends OnKafka {
  private static final Path RESOURCES = Path.of("src/test/resources").toAbsolutePath();
  private static final int SAVED_AFTER = 400;

  /** Format 2 learnt other things of an anomaly, so its alarms are not an unbroken run's. */
  private static final String ANOMALY = "\"monitor\":\"level\"";

  private static boolean filled;

  private Path fixture = RESOURCES.resolve("state-format-1");

  /**
   * The fixture's input and what follows it. The generator's sequence is fixed by the Java
   * specification.
   */
  private static List<String> records() {
    Random random = new Random(1);
    List<String> records = new ArrayList<>();
    for (int i = 0; i < 800; i++) {
      records.add(
          String.format(
              Locale.ROOT,
              "{\"id\":%d,\"k\":\"k%d\",\"ts\":%d,\"x\":%.2f,\"coin\":%d,\"f\":0.5,\"user\":%d,\"arm\":\"%s\"}",
              i - (random.nextInt(20) == 0 ? 1 : 0),
              i % 7 == 0 ? 1 : 0,
              1_700_000_000 + i + random.nextInt(5),
              Math.abs(random.nextGaussian()),
              random.nextInt(2),
              random.nextInt(500),
              random.nextBoolean() ? "A" : "B"));
    }
    // A dead letter marks the point of the savepoint, and a later time releases what waits at the
    // end.
    records.add(SAVED_AFTER - 1, "marker");
    records.add("{\"ts\":1700002000}");
    return records;
  }

  /**
   * With fixed timestamps, so that the job takes the topic for a mirror of the one that it has
   * read.
   */
  private static void fill(List<String> records) throws Exception {
    topics.create("fixture", 1);
    configure("fixture", Map.of("retention.ms", "-1"));
    try (Producer<String, String> producer = topics.producer()) {
      for (String record : records) {
        Future<?> unused =
            producer.send(new ProducerRecord<>("fixture", 0, 1_700_000_000_000L, null, record));
      }
    }
  }

  private String settings() throws IOException {
    return Files.readString(fixture.resolve("monitors.yaml"));
  }

  @Test
  @EnabledIfSystemProperty(named = "fixture", matches = ".+")
  void writesAFixture() throws Exception {
    fixture = Path.of(System.getProperty("fixture"));
    fill(records().subList(0, SAVED_AFTER));
    Job job =
        submit(
            config(
                "fixture",
                "",
                "  execution.checkpointing.data-inline-threshold: 1 mb\n" + settings()),
            "--parallelism",
            "1");
    awaitRecords("fixture-out-dead-letters", 1);
    // Let the last transaction commit: another broker could not finish it.
    Thread.sleep(3000);
    Path savepoint = Path.of(URI.create(job.stop(folder)));

    Files.copy(savepoint.resolve("_metadata"), fixture.resolve("_metadata"));
    assertThat(Files.write(fixture.resolve("events-before.jsonl"), topics.values("fixture-out")))
        .isNotEmptyFile();
  }

  /**
   * Restores the fixture under those settings, and returns the events that follow, but for the
   * anomaly's.
   */
  private List<String> resume(String output, String options, String settings, int count)
      throws Exception {
    if (!filled) {
      filled = true;
      fill(records());
    }
    Path config =
        config(
            "fixture",
            ", name: " + output,
            options + "  execution.state-recovery.path: " + fixture + "\n" + settings);
    Files.writeString(
        config,
        Files.readString(config)
            .replace("fixture-out", output)
            .replace("idle-after: 1 h", "idle-after: 2 s"));
    Job job = submit(config, "--parallelism", "2");
    List<String> written = awaitRecords(output, count);
    while (unchanged(comparable(written), settings) < count) {
      written = awaitRecords(output, written.size() + 1);
    }
    job.stop(folder);
    // Format 1 took an id for each checkpoint. Two subtasks now share a few.
    assertThat(transactionalIds(output + "-dead-letters")).hasSizeBetween(1, 4);
    return comparable(topics.values(output));
  }

  /**
   * Format 1 placed other bets on an experiment, and format 2 on a ratio without a cap, so a run
   * that they began has its own evidence and bounds. Counts, means and estimates must agree. The
   * evidence on a split is summed in another order, and agrees to rounding.
   */
  private static List<String> comparable(List<String> events) {
    return events.stream()
        .filter(event -> !event.contains(ANOMALY))
        .map(
            event ->
                event.matches(".*\"monitor\":\"(lift|ratio)\".*")
                    ? event.replaceAll("\"(\\w+_value|lower|upper)\":[^,]+,", "")
                    : event)
        .map(
            event ->
                event.contains("\"monitor\":\"split\"")
                    ? event.replaceAll("(\\.\\d{9})\\d+", "$1")
                    : event)
        .toList();
  }

  /** What an unbroken run decides after the point of the savepoint. */
  private List<String> stillToCome() throws Exception {
    List<String> events =
        new ArrayList<>(Checkout.decisionsOfFile(config("fixture", "", settings()), records()));
    List<String> before =
        Checkout.fields(
            Files.readAllLines(fixture.resolve("events-before.jsonl")).stream()
                .filter(event -> !event.contains(ANOMALY))
                .toList(),
            "id");
    assertThat(Checkout.fields(events, "id")).containsAll(before);
    events.removeIf(event -> before.stream().anyMatch(event::contains));
    return comparable(events);
  }

  @ParameterizedTest
  @CsvSource({"1, hashmap", "1, rocksdb", "2, hashmap", "2, rocksdb"})
  void theFixtureGoesOnAsAnUnbrokenRunDoes(int format, String backend) throws Exception {
    fixture = RESOURCES.resolve("state-format-" + format);
    List<String> expected = stillToCome();
    assertThat(
            resume(
                backend + format,
                "  state.backend.type: " + backend + "\n",
                settings(),
                expected.size()))
        .hasSizeGreaterThan(100)
        .containsExactlyInAnyOrderElementsOf(expected);
    if (format == 2) {
      String everyPeriod =
          settings().replace("5 min, progress-every: 10", "5 min, progress-every: 1");
      assertThat(anomalyCounts(topics.values(backend + format)))
          .isNotEmpty()
          .isSubsetOf(
              anomalyCounts(
                  Checkout.decisionsOfFile(config("fixture", "", everyPeriod), records())));
    }
  }

  /** The events of a monitor that was added or changed are not among those that are awaited. */
  private static long unchanged(List<String> events, String settings) {
    String others = ".*\"monitor\":\"(bias|added)\".*";
    boolean changed = settings.contains("name: added");
    return events.stream().filter(event -> !(changed && event.matches(others))).count();
  }

  /** How many periods a key had seen at each event, which a reset or a lost period would change. */
  private static List<String> anomalyCounts(List<String> events) throws Exception {
    return Checkout.fields(
        events.stream().filter(event -> event.contains(ANOMALY)).toList(), "key", "time", "seen");
  }

  @Test
  void monitorsCanBeAddedRemovedReorderedAndChanged() throws Exception {
    List<String> lines = settings().lines().toList();
    List<String> monitors =
        lines.stream()
            .filter(line -> line.startsWith("  - ") && !line.contains("name: split"))
            .map(line -> line.replace("name: bias,", "name: bias, alpha: 0.01,"))
            .collect(Collectors.toCollection(ArrayList::new));
    monitors.add("  - {name: added, value: x, test: conformal, progress-every: 100}");
    Collections.reverse(monitors);
    String settings =
        Stream.concat(lines.stream().filter(line -> !line.startsWith("  - ")), monitors.stream())
            .collect(Collectors.joining("\n"));
    List<String> untouched =
        stillToCome().stream()
            .filter(event -> !event.matches(".*\"monitor\":\"(bias|split)\".*"))
            .toList();
    List<String> events = resume("upgraded", "", settings, untouched.size());
    assertThat(events)
        .filteredOn(event -> !event.matches(".*\"monitor\":\"(bias|added)\".*"))
        .containsExactlyInAnyOrderElementsOf(untouched);
    assertThat(Checkout.fields(events, "monitor", "key", "run", "n", "seen"))
        .contains("added k0 1 100 100")
        .noneMatch(event -> event.matches("bias \\S+ 1 .*"))
        .anyMatch(event -> event.startsWith("bias k0 2 20 "));
  }

  @Test
  void aKeyAnIdAndUnitsThatWereStoredAsFloatsAreStillFound() throws Exception {
    fixture = RESOURCES.resolve("floats-format-1");
    List<String> before = Files.readAllLines(fixture.resolve("records.jsonl"));
    topics.create("floats", 1);
    send("floats", 1, before);
    send(
        "floats",
        1,
        List.of(
            before.get(1),
            "{\"k\":1.0,\"ts\":1700000001,\"user\":7.0,\"x\":5}",
            "{\"k\":1.0,\"ts\":1700000002,\"user\":8,\"x\":2}",
            "{\"ts\":1700009000}"));
    submit(
        config(
            "floats",
            "",
            "  execution.state-recovery.path: "
                + fixture
                + "\n"
                + Files.readString(fixture.resolve("monitors.yaml"))),
        "--parallelism",
        "2");
    assertThat(awaitRecords("floats-out", 1))
        .singleElement()
        .asString()
        .contains(
            "\"key\":\"1.0\"",
            "{\"A\":{\"count\":1,\"mean\":5.0},\"B\":{\"count\":1,\"mean\":3.0}}");
  }
}
