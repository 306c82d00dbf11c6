package io.github.flinksprt.monitors.kinds;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksprt.monitors.Configs;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExperimentReaderTest {
  private static final String GOAL = "goals: [{name: g, value: x, cap: 1}]";
  private static final String UNITS = "unit: user, window: 7 d";

  private static String config(String settings) {
    return "monitors:\n  - {name: m, test: experiment, arm: arm, control: A, split: {A: 1, B: 1}, "
        + settings.replace("GOAL", GOAL).replace("UNITS", UNITS)
        + "}\n";
  }

  private static ExperimentConfig read(String settings) {
    return Configs.layout("time: ts\n" + config(settings)).experiments().get(0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          UNITS | needs goals or guardrails
          GOAL, unit: user | unit and window need each other
          GOAL, window: 1 d | unit and window need each other
          GOAL, value: x | value
          GOAL, UNITS, max-duration: 7 d | longer than the longest window
          GOAL, UNITS, decide-every: 7 d, max-duration: 10 d | cover decide-every
          GOAL, overrides: {k: {control: C}} | control 'C' is not among
          GOAL, overrides: {k: {alpha: 0.1}} | alpha
          GOAL, overrides: {k: {split: {field: s}}} | needs a fixed split
          GOAL, guardrails: [{name: g, value: x, cap: 1, margin: 0.1}] | a name of their own
          goals: [{name: g, value: x}] | needs a cap
          goals: [{name: g, value: x, cap: 1, margin: 0.1}] | margin is for a guardrail
          goals: [{name: g, value: x, cap: 1, lookback: 1 d}] | lookback needs a unit
          goals: [{name: g, value: x, cap: 1, window: 1 d}] | needs a unit
          goals: [{name: g, value: x, cap: 1, better: more}] | higher
          UNITS, goals: [{name: g, value: x, cap: 1, lookback: 1 d, covariate: y}] | keep one
          guardrails: [{name: g, value: x, cap: 1}] | needs a margin
          guardrails: [{name: g, value: x, quantile: 0.9, margin: {absolute: 1}}] | only for a mean
          guardrails: [{name: g, value: x, cap: 1, margin: 0.1}], beta: 0.1 | beta
          """)
  void aBadSettingIsNamed(String settings, String message) {
    Configs.refuses("time: ts\n" + config(settings), message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"UNITS", "decide-every: 1 d", "max-duration: 1 d", "progress-every: 1 d"})
  void durationsNeedTime(String setting) {
    Configs.refuses(config("GOAL, " + setting), "needs time");
  }

  @Test
  void onlyWhatTheEvidenceDependsOnChangesTheTag() {
    int tag = read("GOAL, UNITS").monitor().tag();
    for (String same :
        new String[] {"max-duration: 30 d", "progress-every: 5", "overrides: {k: {control: B}}"}) {
      assertThat(read("GOAL, UNITS, " + same).monitor().tag()).as(same).isEqualTo(tag);
    }
    for (String other :
        new String[] {
          "GOAL, UNITS, exposure: {event: seen}",
          "GOAL, UNITS, where: {app: web}",
          "GOAL, unit: device, window: 7 d",
          "GOAL, unit: user, window: 1 d",
          "UNITS, goals: [{name: g, value: y, cap: 1}]",
          "UNITS, goals: [{name: g, value: x, cap: 1, where: {app: web}}]"
        }) {
      assertThat(read(other).monitor().tag()).as(other).isNotEqualTo(tag);
    }
  }

  @Test
  void aWindowThatIsNoWholeNumberOfPeriodsIsDoubted() {
    assertThat(read("GOAL, UNITS, decide-every: 1 d").doubts()).isEmpty();
    assertThat(read("GOAL, UNITS, decide-every: 2 d").doubts())
        .singleElement()
        .asString()
        .contains("goal g", "no whole multiple");
  }
}
