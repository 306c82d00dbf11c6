package io.github.flinksprt.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The command simulate on whole experiments. */
class SimulatedVerdictsTest {
  private static final String GOAL = "goals: [{name: buys, value: x, cap: 1, mde: 0.4}]";

  @TempDir Path folder;

  private CommandRun simulate(String settings, String options) throws IOException {
    return CommandRun.of(
        folder,
        "simulate",
        "time: ts\n"
            + "monitors: [{name: m, test: experiment, arm: arm, control: A, split: {A: 1, B: 1}, "
            + settings
            + "}]",
        null,
        options.split(" "));
  }

  private JsonNode json(String settings, String options) throws IOException {
    CommandRun run = simulate(settings, options + " --json");
    assertThat(run.exit()).as(run.err()).isZero();
    return run.events().get(0).at("/monitors/0");
  }

  private static String errors(String margin) {
    return "guardrails: [{name: errors, value: y, cap: 1, better: lower, margin: " + margin + "}]";
  }

  private static void assertAtMost(JsonNode row, String rate, double level) {
    assertThat(row.get(rate).asDouble())
        .isLessThan(level + 4 * Math.sqrt(level * (1 - level) / row.get("runs").asInt()));
  }

  /**
   * By Wald, a test that knows both rates takes log(20) over the divergence of each arm from their
   * mean: 2.996 / 0.00784 = 382 units, for 0.3 against 0.42.
   */
  @ParameterizedTest
  @CsvSource({"cap: 1", "trials: n"})
  void theRowsKeepTheirLevelsAndTakeAboutWhatWaldSays(String shape) throws IOException {
    JsonNode rows =
        json(
                GOAL.replace("cap: 1", shape),
                "--baseline 0.3 --units-per-day 100 --runs 100 --truth -0.5")
            .get("results");
    assertThat(rows.findValuesAsText("under"))
        .containsExactly("no effect", "goals gain mde", "goals lose 0.5");
    assertAtMost(rows.get(0), "ship_rate", 0.05);
    assertAtMost(rows.get(1), "no_gain_rate", 0.2);
    assertThat(rows.get(1).get("median_n").asDouble()).isBetween(382 / 1.5, 382 * 1.5);
    assertThat(rows.get(1).get("median_days").asDouble())
        .isCloseTo(rows.get(1).get("median_n").asDouble() / 100, within(0.02));
    assertThat(rows.get(2).get("ship_rate").asDouble()).isZero();
  }

  /** The 100th unit comes after 0.495 days. Then a period and a window pass, or max-duration. */
  @Test
  void daysCountWindowsPeriodsAndMaxDuration() throws IOException {
    JsonNode rows =
        json(
                "unit: user, window: 7 d, decide-every: 7 d, max-duration: 16 d, "
                    + GOAL
                    + ", "
                    + errors("{absolute: 0.05}, window: 1 h"),
                "--baseline buys=0.4 --baseline errors=0.02 --units-per-day 200 --runs 30")
            .get("results");
    assertThat(rows.findValuesAsText("under"))
        .containsExactly("no effect", "goals gain mde", "errors at margin", "errors at 2 margins");
    assertThat(rows.get(1).get("median_days").asDouble()).isCloseTo(14.495, within(1e-6));
    assertThat(rows.get(2).get("median_days").asDouble()).isCloseTo(16.495, within(1e-6));
    assertAtMost(rows.get(2), "ship_rate", 0.05);
    assertThat(rows.get(3).get("roll_back_rate").asDouble()).isGreaterThan(0.9);
    assertThat(rows.get(3).get("median_days").asDouble()).isLessThan(7);
  }

  @Test
  void itLeadsFromARelativeMarginToAnAbsoluteOne() throws IOException {
    String options = "--baseline buys=0.4 --baseline errors=0 --units-per-day 40 --runs 10";
    assertThat(simulate(GOAL + ", " + errors("0.1"), options).out())
        .containsPattern("goals gain mde +10 +0\\.000")
        .contains("guardrail errors is what holds ship back", "margin: {absolute: X}")
        .contains("'errors at margin' is left out");
    JsonNode canary = json(errors("{absolute: 0.01}"), "--baseline errors=0 --runs 10");
    assertThat(canary.at("/results/0/ship_rate").asDouble()).isEqualTo(1);
    assertThat(canary.get("note").asText()).doesNotContain("relative margin");
  }

  @Test
  void itSaysWhatItHasGuessed() throws IOException {
    assertThat(
            simulate(
                    "goals: [{name: spent, value: x, cap: 200, covariate: c}]",
                    "--runs 2 --horizon 10")
                .out())
        .contains(
            "--units-per-day N",
            "spent has a mean of 5, from amounts up to 200",
            "a covariate whose correlation is 0.5",
            "--baseline spent=X",
            "cut off");
    assertThat(json(GOAL, "--baseline buys=2").get("note").asText())
        .isEqualTo("Cannot be simulated: buys would be 2, which is above 1.");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --baseline buy=0.1 | Did you mean 'buys'?
          --baseline buys=-1 | needs a number from 0
          --baseline buys=0.1 --baseline buys=0.2 | twice
          --baseline 0.1 --baseline 0.2 | takes one rate
          --baseline many | between 0 and 1
          --units-per-day 0 | must be from 1
          """)
  void badOptionsAreRefused(String options, String message) throws IOException {
    CommandRun run = simulate(GOAL, options);
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains(message);
  }
}
