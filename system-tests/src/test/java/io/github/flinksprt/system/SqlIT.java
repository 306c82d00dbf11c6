package io.github.flinksprt.system;

import static io.github.flinksprt.system.SqlRig.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.metrics.Counter;
import org.apache.flink.runtime.testutils.InMemoryReporter;
import org.apache.flink.types.Row;
import org.apache.flink.types.RowKind;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** The SQL function in running jobs: against {@code run}, a savepoint, and Flink's operators. */
class SqlIT {
  private static final String ON_TIME = ", on_time => DESCRIPTOR(ts)";
  private static final String BIAS = "{name: m, value: x, test: gaussian, h0: 0, h1: 1e-9, sd: 1}";
  private static final String AB = "test: ab, arm: side, control: A, split: {A: 1, B: 1}, ";

  private static final List<String> EVERY_KIND =
      List.of(
          "{name: gaussian, value: [x, hits], test: gaussian, h0: 0.8, h1: 1.3, sd: 1, beta: 0.2,"
              + " after-decision: restart}",
          "{name: bernoulli, value: coin, test: bernoulli, h0: 0.3, h1: 0.5, beta: 0.2, method:"
              + " optimal, randomize: true, after-decision: restart}",
          "{name: poisson, every: 10 s, aggregate: count, test: poisson, h0: 7, h1: 2,"
              + " false-alarm-every: 1 h}",
          "{name: exponential, value: x, where: {side: B}, test: exponential, h0: 0.8, h1: 2}",
          "{name: variance, value: x, test: variance, h0: 1, h1: 2, mean: 0}",
          "{name: population, value: {when: {hits: {above: 1}}}, test: population, size: 900, h0:"
              + " 0.4, h1: 0.6}",
          "{name: interval, value: x, test: interval, sd: 2, tight-at: 200, progress-every: 100}",
          "{name: conformal, value: x, test: conformal, false-alarm-every: 300}",
          "{name: anomaly, value: x, every: 5 s, aggregate: p90, test: anomaly, false-alarm-every:"
              + " 5 min}",
          "{name: ab, value: coin, "
              + AB
              + "unit: person, window: 1 min, covariate: hits, progress-every: 50}",
          "{name: srm, test: srm, arm: side, unit: person, split: {A: 3, B: 1}}");

  private static final Path FIXTURE =
      Path.of("src/test/resources/sql-state-format-2").toAbsolutePath();
  private static final int SAVED_AFTER = 500;

  @TempDir Path folder;

  private List<JsonNode> run(List<String> monitors, String top, List<Row> rows) throws IOException {
    Path config =
        Files.writeString(
            folder.resolve("config.yaml"),
            top + "key: k\nmonitors: [" + String.join(",\n  ", monitors) + "]");
    Path input =
        Files.write(folder.resolve("rows.jsonl"), rows.stream().map(SqlRig::json).toList());
    Checkout.Outcome outcome =
        Checkout.run("", "run", "--config", config.toString(), "--input", input.toString());
    assertThat(outcome.exit()).as(outcome.err()).isZero();
    List<JsonNode> events = new ArrayList<>();
    for (String line : outcome.out().lines().toList()) {
      ObjectNode event = (ObjectNode) Checkout.JSON.readTree(line);
      events.add(event.removeIf(JsonNode::isNull));
    }
    return events;
  }

  private static List<JsonNode> events(List<Row> rows) throws IOException {
    List<JsonNode> events = new ArrayList<>();
    for (Row row : rows) {
      events.add(SqlRig.event(row));
    }
    return events;
  }

  @Test
  void everyKindDecidesAsRunDoesOnRowsOutOfOrder() throws Exception {
    List<Row> rows = SqlRig.rows(2000);
    List<Row> result = new SqlRig(rows).query(SqlRig.all(EVERY_KIND));
    List<JsonNode> expected = run(EVERY_KIND, "time: ts\n", rows);
    assertThat(
            expected.stream()
                .filter(event -> event.has("time"))
                .map(event -> event.path("monitor").asText())
                .distinct())
        .hasSize(12);
    assertThat(events(result)).containsExactlyInAnyOrderElementsOf(expected);
    for (Row row : result) {
      Instant time = row.getFieldAs("time");
      if (time != null && row.getField("monitor").equals("poisson")) {
        assertThat(row.<Instant>getFieldAs("rowtime")).isAfterOrEqualTo(time);
      } else if (time != null) {
        assertThat(row.getField("rowtime")).as(row.toString()).isEqualTo(time);
      }
    }
  }

  /**
   * Each person has one key, since {@code run} would count an outcome for all of a person's keys.
   */
  @Test
  void wholeExperimentsDecideAsRunDoes() throws Exception {
    List<Row> rows = new ArrayList<>();
    for (Row row : SqlRig.rows(6000)) {
      // Neighbours in time share a person, so that windows and lookbacks have something to sum.
      long person = rows.size() / 9 * 3L + row.<String>getFieldAs(0).charAt(1) - '0';
      boolean treated = new Random(person * 7919).nextInt(10) < 5;
      row.setField(2, row.<Boolean>getFieldAs(3) ? (treated ? 2.0 : 1.0) : 0);
      row.setField(5, person);
      row.setField(6, rows.size() % 3 == 0 ? null : treated ? "B" : "A");
      rows.add(row);
    }
    String arms =
        "test: experiment, arm: side, control: A, split: {A: 1, B: 1}, progress-every: 100, ";
    List<String> monitors =
        List.of(
            "{name: units, "
                + arms
                + "unit: person, window: 10 s, decide-every: 10 min, exposure: {hits: {above: 0}},"
                + " goals: [{name: x, value: x, cap: 4, mde: 0.5, lookback: 1 min}], guardrails:"
                + " [{name: hits, value: hits, cap: 6, margin: 0.5, window: 2 s}]}",
            "{name: canary, "
                + arms
                + "where: {side: [A, B]}, guardrails: [{name: x, value: x, cap: 2, better: lower,"
                + " margin: 0.1}]}");
    List<JsonNode> expected = run(monitors, "time: ts\n", rows);

    assertThat(expected.stream().map(event -> event.path("verdict").asText()))
        .contains("ship", "roll-back");
    assertThat(events(new SqlRig(rows).query(SqlRig.all(monitors))))
        .containsExactlyInAnyOrderElementsOf(expected);
  }

  @Test
  void withoutTimeRowsAreTestedAsTheyArrive() throws Exception {
    List<Row> rows = SqlRig.rows(300);
    assertThat(
            events(
                new SqlRig(rows)
                    .query("SELECT * FROM " + call(EVERY_KIND.get(0), ", options => '{seed: 5}'"))))
        .hasSizeGreaterThan(10)
        .containsExactlyInAnyOrderElementsOf(run(EVERY_KIND.subList(0, 1), "seed: 5\n", rows));
  }

  /** As with dates for times, and a file that is sorted by arm. */
  @Test
  void thousandsOfRowsMayShareATimeAndKeysMayExpire() throws Exception {
    List<Row> rows = new ArrayList<>(SqlRig.rows(3000));
    for (int i = 0; i < rows.size(); i++) {
      rows.get(i)
          .setField(
              1,
              Instant.ofEpochMilli(
                  SqlRig.START + Duration.ofDays(i / 1000L * (i / 1000)).toMillis()));
    }
    rows.sort(
        Comparator.<Row, Instant>comparing(row -> row.getFieldAs(1))
            .thenComparing(row -> row.<String>getFieldAs(6)));
    String monitor = "{name: m, value: hits, " + AB + "progress-every: 100}";
    assertThat(
            events(
                new SqlRig(rows)
                    .query(
                        "SELECT * FROM "
                            + call(monitor, ", options => '{expire-after: 2 d}'" + ON_TIME))))
        .hasSizeGreaterThan(20)
        .containsExactlyInAnyOrderElementsOf(
            run(List.of(monitor), "time: ts\nexpire-after: 2 d\n", rows));
  }

  private static Row row(String key, int second, Double x) {
    return Row.of(key, Instant.ofEpochMilli(SqlRig.START + 1000L * second), x, true, 1, 1L, "A");
  }

  private static final List<Row> FLAWED =
      List.of(
          row("a", 0, 1.0),
          row("a", 1, null),
          row(null, 2, 1.0),
          row("a", 3, Double.POSITIVE_INFINITY),
          row("a", 60, 1.0),
          row("a", 4, 1.0),
          row("a", 61, 1.0));

  @Test
  void everyRowIsCountedAlsoThoseThatFlinkDrops() throws Exception {
    InMemoryReporter reporter = InMemoryReporter.createWithRetainedMetrics();
    SqlRig rig = new SqlRig(reporter.addToConfiguration(new Configuration()), 1);
    // The job stays open, since the reporter forgets its metrics when it ends. A last row moves the
    // watermark on.
    rig.table(Stream.concat(FLAWED.stream(), Stream.of(row("a", 200, 1.0))).toList(), true);
    JobClient job =
        rig.tables.executeSql("SELECT n FROM " + call(BIAS, ON_TIME)).getJobClient().orElseThrow();
    try {
      await()
          .atMost(Duration.ofMinutes(1))
          .untilAsserted(
              () ->
                  assertThat(counts(reporter, job))
                      .containsAllEntriesOf(
                          Map.of(
                              "observations", 3L, "missing", 1L, "deadLetters", 2L, "late", 1L)));
    } finally {
      job.cancel().get();
    }
  }

  private static Map<String, Long> counts(InMemoryReporter reporter, JobClient job) {
    Map<String, Long> counts = new HashMap<>();
    reporter
        .findMetrics(job.getJobID(), "monitor\\.m\\.")
        .forEach(
            (name, metric) ->
                counts.put(
                    name.substring(name.lastIndexOf('.') + 1), ((Counter) metric).getCount()));
    return counts;
  }

  @Test
  void theResultHasATimeAttributeAndFitsACsvSink() throws Exception {
    SqlRig rig = new SqlRig(SqlRig.rows(600));
    rig.tables.executeSql(
        "CREATE VIEW events AS SELECT * FROM " + call(EVERY_KIND.get(9), ON_TIME));
    assertThat(
            rig.query(
                "SELECT COUNT(*) FROM TUMBLE(TABLE events, DESCRIPTOR(rowtime), INTERVAL '1'"
                    + " MINUTE) GROUP BY window_start, window_end"))
        .hasSizeGreaterThan(1)
        .allMatch(row -> row.getKind() == RowKind.INSERT);
    rig.tables
        .executeSql(
            "CREATE TABLE sink WITH ('connector' = 'filesystem', 'format' = 'csv', 'path' = '"
                + folder
                + "') AS SELECT * FROM events")
        .await();
    try (Stream<Path> files = Files.list(folder)) {
      assertThat(files.findFirst().orElseThrow()).content().contains(",ab,k0,PROGRESS,");
    }
  }

  /** A new state format gets a fixture of its own, by {@code -Dfixture=FOLDER}. */
  @Test
  @EnabledIfSystemProperty(named = "fixture", matches = ".+")
  void writesAFixture() throws Exception {
    SqlRig rig =
        new SqlRig(
            Configuration.fromMap(
                Map.of(
                    "execution.checkpointing.data-inline-threshold",
                    "1 mb",
                    "pipeline.max-parallelism",
                    "4")),
            1);
    rig.table(SqlRig.rows(1000).subList(0, SAVED_AFTER), true);
    rig.tables.executeSql("CREATE TABLE nowhere (id STRING) WITH ('connector' = 'blackhole')");
    JobClient job =
        rig.tables
            .executeSql("INSERT INTO nowhere SELECT id FROM (" + SqlRig.all(EVERY_KIND) + ")")
            .getJobClient()
            .orElseThrow();
    SqlRig.sent.await();
    Thread.sleep(2000);
    Path savepoint =
        Path.of(
            URI.create(
                job.stopWithSavepoint(
                        false, folder.toUri().toString(), SavepointFormatType.CANONICAL)
                    .get()));
    assertThat(
            Files.copy(
                savepoint.resolve("_metadata"),
                Path.of(System.getProperty("fixture"), "_metadata")))
        .isNotEmptyFile();
  }

  /**
   * Format 2 learnt other things of an anomaly. What each key has seen at the end must agree. It
   * also placed other bets on values without a cap, whose counts, means and estimates must agree.
   */
  private static List<JsonNode> comparable(List<JsonNode> events) {
    List<JsonNode> kept = new ArrayList<>();
    for (JsonNode event : events) {
      if (event.path("monitor").asText().equals("ab")) {
        kept.add(
            ((ObjectNode) event)
                .remove(List.of("e_value", "log_e_value", "p_value", "lower", "upper")));
      } else if (!event.path("monitor").asText().equals("anomaly")) {
        kept.add(event);
      } else if (event.path("type").asText().equals("UNDECIDED")) {
        kept.add(((ObjectNode) event).retain("monitor", "key", "seen"));
      }
    }
    return kept;
  }

  @Test
  void theFixtureGoesOnAsAnUnbrokenRun() throws Exception {
    List<Row> rows = SqlRig.rows(1000);
    SqlRig rig =
        new SqlRig(
            Configuration.fromMap(
                Map.of(
                    "execution.state-recovery.path",
                    FIXTURE.toString(),
                    "execution.state-recovery.ignore-unclaimed-state",
                    "true",
                    "state.backend.type",
                    "rocksdb",
                    "pipeline.max-parallelism",
                    "4")),
            1);
    rig.table(rows.subList(SAVED_AFTER, rows.size()), false);
    Instant watermark =
        rows.subList(0, SAVED_AFTER).stream()
            .map(row -> row.<Instant>getFieldAs(1))
            .max(Comparator.naturalOrder())
            .orElseThrow()
            .minusMillis(SqlRig.DELAY);
    assertThat(comparable(events(rig.query(SqlRig.all(EVERY_KIND)))))
        .hasSizeGreaterThan(30)
        .anyMatch(event -> event.path("monitor").asText().equals("anomaly"))
        .containsExactlyInAnyOrderElementsOf(
            comparable(run(EVERY_KIND, "time: ts\n", rows)).stream()
                .filter(
                    event ->
                        !event.has("time")
                            || Instant.parse(event.path("time").asText()).isAfter(watermark))
                .toList());
  }
}
