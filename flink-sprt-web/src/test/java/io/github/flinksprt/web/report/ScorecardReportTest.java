package io.github.flinksprt.web.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.flinksprt.Scorecard;
import io.github.flinksprt.flink.Verdict;
import io.github.flinksprt.web.Html;
import io.github.flinksprt.web.Layouts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The data that a report embeds for a config that has only a whole experiment. */
class ScorecardReportTest {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String CONFIG =
      """
      key: experiment
      time: ts
      monitors:
        - name: shop
          test: experiment
          unit: user
          arm: variant
          control: A
          split: {A: 1, B: 1}
          window: 1 h
          alpha: 0.1
          goals: [{name: wait, value: ms, quantile: 0.9, better: lower, mde: 0.2}]
          guardrails: [{name: errors, value: e, cap: 1, margin: {absolute: 0.01}, window: 1 min}]
          overrides: {wide: {split: {A: 1, B: 1, C: 1, D: 1}}}
      """;

  @TempDir Path folder;
  @AutoClose private final Report report = new Report(Layouts.of(CONFIG));
  private long time;

  ScorecardReportTest() throws IOException {}

  private void judge(String key, String arm, Verdict.Type type, Optional<String> verdict) {
    Scorecard card = new Scorecard(verdict, arm, 5, 9, List.of(), Optional.empty(), false);
    report.judged(new Verdict(type, card, 1, "id", "shop", key, Instant.ofEpochSecond(++time)));
  }

  private void judge(String key, String arm, String verdict) {
    judge(key, arm, Verdict.Type.VERDICT, Optional.of(verdict));
  }

  private JsonNode data() throws IOException {
    Path file = folder.resolve("report.html");
    report.write(file, ReportTest.TOTALS);
    return JSON.readTree(Html.data(Files.readString(file)));
  }

  @Test
  void itHasThePlanThatScorecardsAreReadAgainst() throws IOException {
    JsonNode monitor = data().at("/monitors/0");
    assertThat(monitor.path("warning").asText()).isEqualTo("Mind the windows.");
    assertThat(monitor.path("chance").asText()).isEmpty();
    assertThat(monitor.path("plan"))
        .isEqualTo(
            JSON.readTree(
                """
                {"alpha": 0.1, "beta": 0.2, "decideEvery": 0, "reportsProgress": false,
                 "treatments": 1, "overrides": [{"key": "wide", "treatments": 3}], "metrics": [
                  {"name": "wait", "role": "goal", "lowerIsBetter": true, "size": 0.2,
                   "absolute": false, "cap": null, "quantile": 0.9, "ratio": false, "window": 3600000},
                  {"name": "errors", "role": "guardrail", "lowerIsBetter": false, "size": 0.01,
                   "absolute": true, "cap": 1.0, "quantile": null, "ratio": false, "window": 60000}]}
                """));
  }

  @Test
  void rollBacksAndBrokenSplitsComeFirstAndTheTreatmentsOfAKeyShareOneAlpha() throws IOException {
    judge("open", "B", Verdict.Type.PROGRESS, Optional.empty());
    judge("open", "B", Verdict.Type.UNDECIDED, Optional.empty());
    judge("wide", "B", "no-gain");
    judge("wide", "C", "ship");
    judge("wide", "D", "roll-back");
    judge("</script>", "B", "broken");
    JsonNode data = data();
    assertThat(data.at("/monitors/0/events"))
        .extracting(event -> event.path("verdict").asText(event.path("type").asText()))
        .containsExactly("roll-back", "broken", "ship", "no-gain", "UNDECIDED");
    assertThat(data.path("incidents").findValuesAsText("key")).containsExactly("</script>", "wide");
    assertThat(data.at("/monitors/0/chance").asText())
        .isEqualTo("1 ship, of which up to 0.3 are expected by chance (3 runs at alpha 0.1).");
  }

  @Test
  void amongVeryManyKeysAllAreCountedAndALateRollBackIsStillListed() throws IOException {
    for (int key = 0; key < 9999; key++) {
      judge("k" + key, "B", "ship");
    }
    judge("last", "B", "roll-back");
    JsonNode monitor = data().at("/monitors/0");
    assertThat(monitor.path("eventCount").asInt()).isEqualTo(10_000);
    assertThat(monitor.path("events").size()).isEqualTo(3000);
    assertThat(monitor.at("/events/0/key").asText()).isEqualTo("last");
    assertThat(monitor.path("chance").asText()).startsWith("9,999 ships, of which up to 1,000 are");
  }
}
