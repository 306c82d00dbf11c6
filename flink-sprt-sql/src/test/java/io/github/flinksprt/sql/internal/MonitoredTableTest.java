package io.github.flinksprt.sql.internal;

import static io.github.flinksprt.sql.internal.Planner.BIAS;
import static io.github.flinksprt.sql.internal.Planner.ON_TIME;
import static io.github.flinksprt.sql.internal.Planner.TABLES;
import static io.github.flinksprt.sql.internal.Planner.call;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksprt.sql.SequentialTestFunction;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.flink.types.Row;
import org.assertj.core.groups.Tuple;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class MonitoredTableTest {
  /** Gives an event for each row. Planning takes longer than any test, so they share it. */
  private static final SequentialTestFunction EACH_ROW =
      Planner.plan(
          call(
              BIAS.replace("}", ", progress-every: 1}"),
              ", options => '{time: ts, dead-letters: true, expire-after: 1 h}'"));

  private final ByteArrayOutputStream log = new ByteArrayOutputStream();
  private final PrintStream standardError = System.err;

  @BeforeEach
  void keepTheLog() {
    System.setErr(new PrintStream(log, true, UTF_8));
  }

  @AfterEach
  void releaseTheLog() {
    System.setErr(standardError);
  }

  private static Row row(String key, int second, Double x) {
    return Row.of(key, Instant.ofEpochSecond(second), x, 1, 1L, "A");
  }

  private static Row visit(int second, long person, String side, double x) {
    return Row.of("a", Instant.ofEpochSecond(second), x, 1, person, side);
  }

  private static List<Tuple> columns(List<Row> rows, String... names) {
    return rows.stream()
        .map(row -> tuple(Arrays.stream(names).map(row::getField).toArray()))
        .toList();
  }

  private static List<Row> ofType(List<Row> rows, String type) {
    return rows.stream().filter(row -> row.getField("type").equals(type)).toList();
  }

  @Test
  void rowsWaitForTheWatermarkAndAreTestedInTimeOrderByKey() throws Exception {
    Task task = new Task("t", EACH_ROW).send(row("a", 3, 8.0), row("b", 3, 5.0), row("a", 1, 2.0));
    assertThat(task.result).isEmpty();
    assertThat(columns(task.watermark(2000).result, "key", "estimate"))
        .containsExactly(tuple("a", 2.0));
    assertThat(columns(task.watermark(3000).result, "key", "n", "estimate", "time"))
        .containsExactlyInAnyOrder(
            tuple("a", 1L, 2.0, Instant.ofEpochSecond(1)),
            tuple("a", 2L, 5.0, Instant.ofEpochSecond(3)),
            tuple("b", 1L, 5.0, Instant.ofEpochSecond(3)));
  }

  @Test
  void aRateRecoversInAColumnThatOnlyItsMonitorHas() throws Exception {
    String monitor = "{name: m, value: x, per: hits, test: anomaly, false-alarm-every: 365 d}";
    String asking = call(monitor.replace("}", ", recovery: true}"), ", options => '{time: ts}'");
    List<String> columns = new ArrayList<>(columnsOf(call(monitor, ", options => '{time: ts}'")));
    columns.add("alarm");
    assertThat(columnsOf(asking)).isEqualTo(columns);

    Task task = new Task(asking);
    Random random = new Random(1);
    for (int i = 0; i < 950; i++) {
      double x = i >= 900 && i < 903 ? 5000 : Math.rint(100 + 10 * random.nextGaussian());
      task.send(Row.of("a", Instant.ofEpochSecond(300L * i), x, 10_000, 1L, "A"));
    }
    List<Row> rows = task.end();
    Row alarm = ofType(rows, "ALARM").get(0);
    assertThat(columns(List.of(alarm), "value", "alarm")).containsExactly(tuple(0.5, null));
    assertThat(columns(ofType(rows, "RECOVERED"), "alarm", "key", "reason", "run"))
        .containsExactly(tuple(alarm.getField("id"), "a", "normal", null));
    Row end = ofType(rows, "RECOVERED").get(0);
    assertThat(end.<Double>getFieldAs("value")).isBetween(0.005, 0.015);
    assertThat(end.getField("time"))
        .isEqualTo(Instant.ofEpochSecond(300 * (end.<Long>getFieldAs("seen") - 1)));
    assertThat(task.count("monitor.m.recovered")).isEqualTo(1);
  }

  private static List<String> columnsOf(String call) {
    return Planner.TABLES.sqlQuery("SELECT * FROM " + call).getResolvedSchema().getColumnNames();
  }

  /** The mean of 1 to n is (n + 1) / 2. */
  @Test
  void hundredsOfRowsOfOneTimeKeepTheirOrderOfArrival() throws Exception {
    Task task = new Task("t", EACH_ROW);
    for (int x = 1; x <= 300; x++) {
      task.send(row("a", 1, (double) x));
    }
    assertThat(task.watermark(1000).result)
        .hasSize(300)
        .allSatisfy(
            event ->
                assertThat(event.<Double>getFieldAs("estimate"))
                    .isCloseTo((event.<Long>getFieldAs("n") + 1) / 2.0, within(1e-9)));
  }

  @Test
  void unusableAndLateRowsAreCountedLoggedAndCanBeHadAsRows() throws Exception {
    Task task =
        new Task("t", EACH_ROW)
            .send(
                row("a", 0, 1.0),
                row("a", 1, null),
                row(null, 2, 1.0),
                row("a", 3, Double.POSITIVE_INFINITY),
                row("a", 60, 1.0))
            .watermark(40_000)
            .send(row("a", 4, 1.0), row("a", 61, 1.0));
    List<Row> result =
        task.end().stream().filter(row -> !row.getField("type").equals("PROGRESS")).toList();
    assertThat(columns(result, "key", "type", "n"))
        .containsExactly(
            tuple(null, "DEAD_LETTER", null),
            tuple("a", "DEAD_LETTER", null),
            tuple("a", "DEAD_LETTER", null),
            tuple("a", "UNDECIDED", 3L));
    assertThat(ofType(result, "DEAD_LETTER"))
        .allSatisfy(row -> assertThat(row.<String>getFieldAs("content")).contains("\"hits\":1,"))
        .extracting(row -> row.<String>getFieldAs("reason").substring(0, 21))
        .containsExactly("the record has no key", "monitor m: the value ", "late: the watermark h");
    assertThat(columns(ofType(result, "UNDECIDED"), "reason", "content"))
        .containsExactly(tuple(null, null));
    assertThat(
            Stream.of("observations", "missing", "deadLetters", "late")
                .map(name -> task.count("monitor.m." + name)))
        .containsExactly(3L, 1L, 2L, 1L);
    assertThat(log.toString(UTF_8))
        .contains(
            "has not tested 1 of its 3 rows",
            "has not tested 3 of its 7 rows. The latest reason is: late")
        .doesNotContain("2 of its", "none of");
  }

  @Test
  void aRowWithoutATimeIsADeadLetter() throws Exception {
    assertThat(
            columns(
                new Task("t", EACH_ROW).send(Row.of("a", null, 1.0, 1, 1L, "A")).end(),
                "reason",
                "time"))
        .containsExactly(tuple("the record has no time in 'ts'", null));
  }

  @Test
  void theLogWarnsOnceOfAMonitorThatNoRowMatches() throws Exception {
    new Task("t", EACH_ROW).send(row("a", 0, null)).end();
    Task longer = new Task("t", EACH_ROW);
    for (int i = 0; i < 10_001; i++) {
      longer.send(row("a", 0, null));
    }
    longer.end();
    assertThat(log.toString(UTF_8).lines().map(line -> line.substring(line.indexOf("Monitor m"))))
        .containsExactly(
            "Monitor m: none of this task's 1 rows has matched it and had a value.",
            "Monitor m: none of this task's 10000 rows has matched it and had a value.");
  }

  @Test
  void aSilentKeyExpiresAndStartsAfresh() throws Exception {
    Task task =
        new Task("t", EACH_ROW).send(row("a", 0, 2.0)).watermark(1000).watermark(36_000_000);
    assertThat(task.count("monitor.m.expired")).isEqualTo(1);
    assertThat(columns(ofType(task.send(row("a", 36_001, 6.0)).end(), "PROGRESS"), "n", "estimate"))
        .containsExactly(tuple(1L, 2.0), tuple(1L, 6.0));
  }

  @Test
  void stateOfALaterFormatIsRefused() throws Exception {
    Task task = new Task("t", EACH_ROW).send(row("a", 0, 2.0));
    task.stored().forEach(bytes -> bytes[0] = 99);
    assertThatThrownBy(task::end).hasStackTraceContaining("The state has format 99");
  }

  @Test
  void anEmptyPeriodCountsAsZeroAndTheLastStaysOpen() throws Exception {
    Task task =
        new Task(
                call(
                    BIAS.replace("}", ", every: 10 s, aggregate: sum, progress-every: 1}"),
                    ON_TIME))
            .send(row("a", 1, 2.0), row("a", 2, 4.0), row("a", 25, 1.0));
    assertThat(columns(ofType(task.end(), "PROGRESS"), "estimate", "time"))
        .containsExactly(
            tuple(6.0, Instant.ofEpochSecond(10)), tuple(3.0, Instant.ofEpochSecond(20)));
    assertThat(log.toString(UTF_8)).contains("1 periods were not tested");
  }

  @Test
  void aWindowJoinsAUnitsRowsAndTheArmsComeAsJson() throws Exception {
    Task task =
        new Task(
                call(
                    "{name: m, test: ab, value: x, arm: side, control: A, split: {A: 1, B: 1},"
                        + " unit: person, window: 1 min}",
                    ON_TIME))
            .send(
                visit(0, 1, "A", 0),
                visit(1, 2, "B", 0),
                visit(30, 2, null, 1),
                visit(90, 1, null, 1))
            .watermark(200_000);
    assertThat(columns(task.end(), "type", "arms"))
        .containsExactly(
            tuple(
                "UNDECIDED",
                "{\"A\":{\"count\":1,\"mean\":0.0},\"B\":{\"count\":1,\"mean\":1.0}}"));
  }

  @Test
  void aBlankKeyIsNoKeyAndADeadLetterHoldsAnyColumn() throws Exception {
    TABLES.executeSql(
        "CREATE TABLE odd (k STRING, x DOUBLE, d DATE, c TIME, m MAP<INT, DOUBLE>, a ARRAY<DOUBLE>)"
            + " WITH ('connector' = 'datagen')");
    Task task =
        new Task(
            "odd",
            Planner.plan(call("odd PARTITION BY k", BIAS, ", options => '{dead-letters: true}'")));
    for (String key : List.of(" ", "")) {
      task.send(
          Row.of(
              key,
              2.0,
              LocalDate.of(2023, 11, 14),
              LocalTime.NOON,
              Map.of(1, 2.0),
              new Double[] {2.0}));
    }
    assertThat(task.end())
        .hasSize(2)
        .allSatisfy(
            row ->
                assertThat(row.<String>getFieldAs("content"))
                    .contains("\"d\":\"2023-11-14\"", "\"m\":\"{1=2.0}\"", "\"a\":[2.0]"));
  }

  @Test
  void pathsLeadIntoRowsMapsAndArrays() throws Exception {
    TABLES.executeSql(
        "CREATE TABLE nested (k STRING, hits INT, r ROW<v DOUBLE>, m MAP<STRING, DOUBLE>, a"
            + " ARRAY<DECIMAL(5, 2)>, `d.e` FLOAT) WITH ('connector' = 'datagen')");
    String monitor = BIAS.replace("value: x", "value: [r.v, m.p.q, \"a[1]\", \"a[7]\", d.e]");
    Task task =
        new Task("nested", Planner.plan(call("nested PARTITION BY (k, hits)", monitor, "")))
            .send(
                Row.of(
                    "a",
                    1,
                    Row.of(2.0),
                    Map.of("p.q", 3.0),
                    new BigDecimal[] {BigDecimal.ZERO, new BigDecimal("4.00")},
                    5f));
    assertThat(columns(task.end(), "key", "estimate"))
        .containsExactly(
            tuple("a|1", 2.0), tuple("a|1", 3.0), tuple("a|1", 4.0), tuple("a|1", 5.0));
  }

  @Test
  void anExperimentHasColumnsOfItsOwnAndForgetsItsUnitsWhenItEnds() throws Exception {
    String call =
        call(
            "{name: m, test: experiment, unit: person, arm: side, control: A, split: {A: 1, B: 1},"
                + " window: 1 min, max-duration: 1 h, goals: [{name: spent, value: x, cap: 5}]}",
            ", options => '{time: ts}'");
    assertThat(columnsOf(call))
        .endsWith("content", "verdict", "metrics", "next_look", "doubtful_split");
    Task task = new Task(call);
    for (int person = 0; person < 200; person++) {
      task.send(
          visit(0, person, person % 2 == 0 ? "A" : "B", 0),
          visit(59, person, null, person / 2 % 2));
      task.send(visit(60, person, null, 3));
    }
    assertThat(task.watermark(3_599_999).stored()).hasSizeGreaterThan(200);

    assertThat(columns(task.watermark(3_600_000).result, "type", "verdict", "arm", "n", "time"))
        .containsExactly(tuple("VERDICT", "inconclusive", "B", 200L, Instant.ofEpochSecond(3600)));
    assertThat(task.result.get(0).<String>getFieldAs("metrics"))
        .startsWith("{\"spent\":{\"role\":\"goal\",\"status\":\"open\",")
        .endsWith("{\"A\":{\"count\":100,\"mean\":0.5},\"B\":{\"count\":100,\"mean\":0.5}}}}");
    assertThat(task.stored()).hasSizeLessThan(5);
  }

  @Test
  void theLastWatermarkOfAnIntervalJoinClosesNoWindow() throws Exception {
    Task task =
        new Task(
            call(
                "{name: m, test: ab, value: x, unit: person, window: 1 min, arm: side, control: A,"
                    + " split: {A: 1, B: 1}}",
                ", options => '{time: ts}'"));
    task.send(visit(0, 1, "A", 1), visit(30, 2, "B", 1), visit(60, 3, "B", 1));

    assertThat(columns(task.watermark(Long.MAX_VALUE - 60_000).result, "type", "n"))
        .containsExactly(tuple("UNDECIDED", 1L));
  }
}
