package io.github.flinksprt.web.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Observation;
import io.github.flinksprt.Recovery;
import io.github.flinksprt.Result;
import io.github.flinksprt.Sprt;
import io.github.flinksprt.TestState;
import io.github.flinksprt.flink.Decision;
import io.github.flinksprt.flink.Recovered;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.RecordLayout;
import io.github.flinksprt.monitors.kinds.ExperimentConfig;
import io.github.flinksprt.monitors.text.Failure;
import io.github.flinksprt.web.Html;
import io.github.flinksprt.web.Layouts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The data that a report embeds. Under {@link #BIAS} a value x has the log likelihood ratio x -
 * 1/2.
 */
class ReportTest {
  private static final String BIAS = "test: gaussian, h0: 0, h1: 1, sd: 1";
  private static final String RECOVERING = "test: anomaly, false-alarm-every: 1000, recovery: true";
  static final Report.Totals TOTALS =
      new Report.Totals() {
        @Override
        public String headline() {
          return "Read it all.";
        }

        @Override
        public String of(String monitor) {
          return "Counts of " + monitor;
        }

        @Override
        public String chance(MonitorConfig monitor) {
          return "All by chance.";
        }

        @Override
        public List<String> warnings(MonitorConfig monitor) {
          return List.of("Mind this.", "And that.");
        }

        @Override
        public List<String> warnings(ExperimentConfig experiment) {
          return List.of("Mind the windows.");
        }

        @Override
        public boolean inputEnded() {
          return true;
        }
      };

  @TempDir Path folder;

  @AutoClose private Report report;
  private Evaluator evaluator;
  private long seed;

  private void start(String top, String settings) throws IOException {
    RecordLayout layout = Layouts.of(top + "\nmonitors: [{name: m, value: x, " + settings + "}]");
    report = new Report(layout);
    evaluator = Evaluator.of(layout.monitors().get(0).test());
  }

  private void play(String key, double... values) {
    play(key, Arrays.stream(values).mapToObj(value -> new Observation().value(value)).toList());
  }

  /** Tells the report what a run would of one life of a key, with an observation each second. */
  private void play(String key, List<Observation> observations) {
    TestState state = evaluator.start(++seed);
    long time = 0;
    for (Observation observation : observations) {
      time += 1000;
      report.observed("m", key, time, observation, seed);
      if (evaluator.observe(state, observation)) {
        for (Result result : evaluator.results(state)) {
          report.decided(new Decision(result, "id", "m", key, Instant.ofEpochMilli(time)));
        }
      }
    }
    evaluator
        .undecided(state)
        .forEach(result -> report.decided(new Decision(result, "id", "m", key, null)));
  }

  private JsonNode data() throws IOException {
    Path file = folder.resolve("report.html");
    report.write(file, TOTALS);
    return new ObjectMapper().readTree(Html.data(Files.readString(file)));
  }

  private static double[] numbers(JsonNode column) {
    return column.valueStream().mapToDouble(JsonNode::asDouble).toArray();
  }

  @Test
  void theChartOfARateShowsEachValueOverItsDenominator() throws IOException {
    start("", "test: anomaly, per: requests, false-alarm-every: 1000");
    play("a", List.of(new Observation().value(1).per(4), new Observation().value(5).per(40)));
    JsonNode data = data();
    assertThat(numbers(data.findPath("low"))).containsExactly(0.25, 0.125);
    assertThat(numbers(data.findPath("high"))).containsExactly(0.25, 0.125);
  }

  @Test
  void itHoldsTheTotalsAndTheUrgentEventsFirstButNoProgress() throws IOException {
    start("", BIAS + ", beta: 0.2, progress-every: 1");
    play("open", 0.5, 0.5);
    play("futile", 0.5, -9);
    play("</script>", 0.5, 9);
    JsonNode data = data();
    assertThat(data.path("headline").asText()).isEqualTo("Read it all.");
    JsonNode monitor = data.at("/monitors/0");
    assertThat(monitor.path("counts").asText()).isEqualTo("Counts of m");
    assertThat(monitor.path("chance").asText()).isEqualTo("All by chance.");
    assertThat(monitor.path("warning").asText()).isEqualTo("Mind this. And that.");
    assertThat(monitor.path("eventCount").asInt()).isEqualTo(3);
    assertThat(monitor.path("events").findValuesAsText("type"))
        .containsExactly("REJECT", "FUTILITY", "UNDECIDED");
    assertThat(monitor.path("charts").findValuesAsText("key"))
        .containsExactly("</script>", "futile", "open");
    assertThat(monitor.findValues("time")).isEmpty();
  }

  @Test
  void aChartHasTheValuesTheirTimesBothEvidencesAndTheDecision() throws IOException {
    start("time: ts", BIAS);
    play("a", 1.5, -0.5, 2.5, 9);
    JsonNode monitor = data().at("/monitors/0");
    assertThat(monitor.at("/events/0/time").asText()).isEqualTo("1970-01-01T00:00:04Z");
    JsonNode chart = monitor.at("/charts/0");
    assertThat(numbers(chart.path("index"))).containsExactly(1, 2, 3, 4);
    assertThat(numbers(chart.path("time"))).containsExactly(1000, 2000, 3000, 4000);
    assertThat(numbers(chart.path("high"))).containsExactly(1.5, -0.5, 2.5, 9);
    double[] unboosted = numbers(chart.at("/tracks/0/unboosted"));
    assertThat(unboosted)
        .containsExactly(
            Arrays.stream(new double[] {1, 0, 2, 10.5}).map(log -> log / Math.log(10)).toArray(),
            within(1e-4));
    double[] boosted = numbers(chart.at("/tracks/0/evidence"));
    assertThat(boosted[2]).isGreaterThan(unboosted[2]);
    assertThat(boosted[3]).isCloseTo(Math.log10(20), within(1e-4));
    assertThat(chart.at("/tracks/0/marks")).hasToString("[{\"point\":3,\"type\":\"REJECT\"}]");
  }

  @Test
  void aLongChartKeepsItsExtremesItsDecisionAndItsEnd() throws IOException {
    start("", BIAS + ", after-decision: restart");
    double[] values = new double[5001];
    values[776] = 500;
    values[3332] = -7;
    play("a", values);
    JsonNode chart = data().at("/monitors/0/charts/0");
    double[] index = numbers(chart.path("index"));
    // 16 is the least power of two that brings 5,001 points below 600.
    assertThat(chart.path("stretch").asInt()).isEqualTo(16);
    assertThat(index).hasSize(5001 / 16 + 2).isSorted().endsWith(5001);
    assertThat(index[chart.at("/tracks/0/marks/0/point").asInt()]).isEqualTo(777);
    assertThat(numbers(chart.path("high"))).containsOnly(0, 500);
    assertThat(numbers(chart.path("low"))).containsOnly(0, -7);
  }

  @Test
  void decisionsBeyondTheMarksAreStillCounted() throws IOException {
    start("", BIAS + ", after-decision: restart");
    play("a", IntStream.range(0, 250).mapToDouble(i -> 9).toArray());
    JsonNode chart = data().at("/monitors/0/charts/0");
    assertThat(chart.path("decisions").asInt()).isEqualTo(250);
    assertThat(chart.at("/tracks/0/marks")).hasSize(200);
  }

  @Test
  void aKeyThatReturnsAfterExpiryStartsWithNoEvidence() throws IOException {
    start("", BIAS);
    play("a", 1.5, 1.5);
    play("a", 1.5);
    double step = Math.log10(Math.E);
    assertThat(numbers(data().at("/monitors/0/charts/0/tracks/0/unboosted")))
        .containsExactly(new double[] {step, 2 * step, step}, within(1e-4));
  }

  @Test
  void valuesFarFromZeroKeepTheDigitsInWhichTheyDiffer() throws IOException {
    start("", "test: gaussian, h0: 1e9, h1: 1000000001, sd: 1");
    play("a", 1_000_000_000.001, 1_000_000_000.002);
    assertThat(numbers(data().at("/monitors/0/charts/0/high")))
        .containsExactly(1_000_000_000.001, 1_000_000_000.002);
  }

  @Test
  void eachTreatmentHasATrackWhoseLastIntervalHoldsItsLift() throws IOException {
    start("", "test: ab, arm: arm, control: A, split: {A: 1, B: 1, C: 1}, cap: 1");
    Random random = new Random(1);
    List<Observation> units = new ArrayList<>();
    for (int i = 0; i < 500; i++) {
      String arm = List.of("A", "B", "C").get(random.nextInt(3));
      units.add(new Observation().arm(arm).value(random.nextDouble() < 0.5 ? 1 : 0));
    }
    play("a", units);
    JsonNode tracks = data().at("/monitors/0/charts/0/tracks");
    assertThat(tracks.findValuesAsText("arm")).containsExactly("B", "C");
    for (JsonNode track : tracks) {
      assertThat(track.at("/lower/499").asDouble()).isNegative();
      assertThat(track.at("/upper/499").asDouble()).isPositive();
    }
  }

  @Test
  void amongManyKeysALateRejectionIsListedAndCharted() throws IOException {
    start("", BIAS);
    IntStream.range(0, 3500).forEach(key -> play("k" + key, 0.5));
    play("late", 9);
    JsonNode monitor = data().at("/monitors/0");
    assertThat(monitor.path("eventCount").asInt()).isEqualTo(3501);
    assertThat(monitor.path("events").findValuesAsText("key"))
        .hasSize(3000)
        .startsWith("late", "k0");
    assertThat(monitor.path("charts").findValuesAsText("key"))
        .hasSize(100)
        .startsWith("late", "k0");
  }

  /** Any test's alarm will do, since the report takes each event as it is told. */
  private void alarm(String key, String id, long minute) {
    Evaluator watching = Evaluator.of(Sprt.gaussian(0, 1, 1).falseAlarmEvery(10));
    TestState state = watching.start(1);
    watching.observe(state, new Observation().value(99));
    report.decided(
        new Decision(
            watching.results(state).get(0), id, "m", key, Instant.ofEpochSecond(60 * minute)));
  }

  private void recover(String key, String alarm, long minute) {
    report.recovered(
        new Recovered(
            new Recovery("normal", 1, 1, minute),
            "end of " + alarm,
            alarm,
            "m",
            key,
            Instant.ofEpochSecond(60 * minute)));
  }

  @Test
  void alarmsThatEndTogetherAreOneIncident() throws IOException {
    start("time: ts", RECOVERING);
    alarm("a", "first", 1);
    alarm("a", "worse", 20);
    recover("a", "first", 30);
    recover("a", "worse", 30);
    alarm("a", "again", 40);
    recover("b", "before the restore", 2);
    JsonNode data = data();
    JsonNode monitor = data.at("/monitors/0");
    assertThat(monitor.path("events").findValuesAsText("id"))
        .containsExactly(
            "again", "first", "end of first", "worse", "end of worse", "end of before the restore");
    assertThat(data.path("ended")).hasSize(1);
    assertThat(data.path("ended").findValuesAsText("id"))
        .containsExactly("first", "worse", "end of first");
    assertThat(data.at("/ended/0/open").asInt()).isZero();
    assertThat(data.path("incidents").findValuesAsText("id")).containsExactly("again");
    assertThat(data.at("/incidents/0/open").asInt()).isEqualTo(1);
    assertThat(monitor.path("omitsAlarms").asBoolean()).isFalse();
  }

  @Test
  void anOpenAlarmIsListedAfterAnyNumberThatHaveEnded() throws IOException {
    start("time: ts", RECOVERING);
    for (int key = 0; key < 3500; key++) {
      alarm("k" + key, "a" + key, 1);
      recover("k" + key, "a" + key, 2);
    }
    alarm("late", "open", 60);
    JsonNode data = data();
    JsonNode monitor = data.at("/monitors/0");
    assertThat(monitor.at("/events/0/id").asText()).isEqualTo("open");
    assertThat(monitor.at("/charts/0/key").asText()).isEqualTo("late");
    assertThat(data.findValuesAsText("keys")).containsExactly("1", "2999");
    assertThat(monitor.path("omitsAlarms").asBoolean()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"time: ts, 1", "'', 12"})
  void withoutRecoveryKeysAreTogetherIfTheirDataHasTimes(String top, int incidents)
      throws IOException {
    start(top, "test: anomaly, false-alarm-every: 1000");
    IntStream.range(0, 12).forEach(host -> alarm("h" + host, "a" + host, 180));
    JsonNode data = data();
    assertThat(data.path("incidentTotal").asInt()).isEqualTo(incidents);
    assertThat(data.at("/incidents/0/open").asInt(-1)).isZero();
  }

  @Test
  void aFileThatCannotBeWrittenIsNamed() throws IOException {
    start("", BIAS);
    Path file = folder.resolve("absent/report.html");
    assertThatThrownBy(() -> report.write(file, TOTALS))
        .isInstanceOf(Failure.class)
        .hasMessageContaining(file.toString());
  }
}
