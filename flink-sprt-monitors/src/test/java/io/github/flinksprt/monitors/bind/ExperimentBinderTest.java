package io.github.flinksprt.monitors.bind;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.Reading;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExperimentBinderTest {
  private static final String CANARY =
      """
      key: k
      time: ts
      monitors:
        - name: shop
          test: experiment
          arm: arm
          control: A
          split: {A: 1, B: 1}
          exposure: {event: seen}
          overrides: {own: {control: C, split: {C: 1, D: 1}}}
          goals: [{name: spent, value: x, cap: 9}]
      """;
  private static final String UNITS = CANARY + "    unit: user\n    window: 1 h\n";

  private static String said(String config, String record) throws Exception {
    BoundRecord bound = Records.bind(Records.stream(config), "ts=1 " + record);
    return bound.problem != null
        ? bound.problem
        : Arrays.stream(bound.row.readings)
            .map(
                reading ->
                    "%s of %s in %s/%s: %s"
                        .formatted(
                            reading.parts().isExposure() ? "exposure" : "other",
                            reading.unit(),
                            bound.key,
                            reading.arm(),
                            reading.parts().value(0)))
            .collect(Collectors.joining("", "[", "]"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          k=e user=u arm=B event=seen | [exposure of u in e/B: NaN]
          k=own user=u arm=D event=seen x=2 | [exposure of u in own/D: 2.0]
          k=e user=u arm=B | [other of u in e/B: NaN]
          user=7.0 x=-3 | [other of 7 in /null: -3.0]
          user=u arm=B event=seen x=2 | [other of u in /null: 2.0]
          user=u event=click | []
          x=2 | has no unit
          user=u arm=B event=seen | an arm, but no key
          k=own user=u arm=B event=seen | monitor shop:
          user=u x=much | monitor shop:
          """)
  void aRecordIsAnExposureAnOutcomeNeitherOrADeadLetter(String record, String meaning)
      throws Exception {
    assertThat(said(UNITS, record)).contains(meaning);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          k=e arm=B event=seen x=2 | [exposure of null in e/B: 2.0]
          k=e arm=B x=2 | []
          k=e event=seen x=2 | has no arm
          k=e arm=B event=seen x=-1 | only within a window
          """)
  void withoutAUnitEachRecordHasItAll(String record, String meaning) throws Exception {
    assertThat(said(CANARY, record)).contains(meaning);
  }

  @Test
  void anOutcomeWithoutAKeyIsLostOnlyToTheMonitorsThatNeedOne() throws Exception {
    RecordBinder binder =
        Records.stream(UNITS + "  - {name: m, value: y, test: gaussian, h0: 0, h1: 1, sd: 1}");
    assertThat(Records.bind(binder, "ts=1 user=u x=2").problem).isNull();

    BoundRecord both = Records.bind(binder, "ts=1 user=u x=2 y=3");
    assertThat(both.problem).contains("no key");
    assertThat(both.row.withUsableReadings().readings)
        .extracting(Reading::unit)
        .containsExactly("u");
    assertThat(both.trustedTime()).isEqualTo(1000);
  }
}
