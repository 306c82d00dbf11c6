package io.github.flinksprt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class EvaluatorTest {
  private static final Sprt TEST = Sprt.gaussian(0, 1, 1);

  @Test
  void rejectsAtExactlyTheThresholdAndThenStops() {
    assertThat(Streams.all(TEST, 2, 3, 9, 9))
        .singleElement()
        .satisfies(
            result -> {
              assertThat(result.n()).isEqualTo(2);
              assertThat(result.eValue()).hasValue(20);
              assertThat(result.pValue()).hasValue(0.05);
              assertThat(result.estimate()).hasValue(2.5);
              assertThat(result.direction()).hasValue(Result.Direction.UP);
            });
  }

  @Test
  void unboostedEvidenceIsTheLikelihoodRatioAndItsPValueRemembersThePeak() {
    Result last = Streams.all(TEST.method(Method.UNBOOSTED).progressEvery(2), 2, -1).get(0);
    assertThat(last.logEValue().orElseThrow()).isCloseTo(1.5 - 1.5, within(1e-12));
    assertThat(last.pValue().orElseThrow()).isCloseTo(Math.exp(-1.5), within(1e-12));
  }

  @Test
  void boostedFutilityLeavesNoEvidence() {
    Result result = Streams.all(TEST.beta(0.2), -5).get(0);
    assertThat(result.type()).isEqualTo(Result.Type.FUTILITY);
    assertThat(result.eValue()).hasValue(0);
    assertThat(result.logEValue()).isEmpty();
  }

  @Test
  void runsEndAndRestart() {
    assertThat(
            Streams.all(
                TEST.maxSamples(4).progressEvery(2).restartAfterDecision(), 0, 0, 0, 0, 0, 9, 9))
        .extracting(Result::type, Result::run, Result::n, Result::seen)
        .containsExactly(
            tuple(Result.Type.PROGRESS, 1L, 2L, 2L),
            tuple(Result.Type.INCONCLUSIVE, 1L, 4L, 4L),
            tuple(Result.Type.REJECT, 2L, 2L, 6L),
            tuple(Result.Type.REJECT, 3L, 1L, 7L));
  }

  @Test
  void otherStatisticalSettingsStartANewRunAndOtherReportingDoesNot() {
    Evaluator before = Evaluator.of(TEST);
    TestState state = before.start(0);
    before.observe(state, 2);
    assertThat(Evaluator.of(TEST.alpha(0.05).progressEvery(5).maxSamples(9)).adopt(state))
        .isFalse();
    assertThat(Evaluator.of(TEST, "another field").adopt(state.copy())).isTrue();
    Evaluator after = Evaluator.of(TEST.alpha(0.01).method(Method.UNBOOSTED));
    after.observe(state, 0.5);
    Result standing = after.undecided(state).get(0);
    assertThat(List.of(standing.run(), standing.n(), standing.seen())).containsExactly(2L, 1L, 2L);
    assertThat(standing.eValue()).hasValue(1);
  }

  @Test
  void unusableValueChangesNothing() {
    Evaluator evaluator = Evaluator.of(Sprt.bernoulli(0.1, 0.2));
    TestState state = evaluator.start(0);
    byte[] before = state.toBytes();
    assertThatThrownBy(() -> evaluator.observe(state, 2))
        .hasMessage("the value must be 0 or 1, but is 2");
    assertThat(state.toBytes()).isEqualTo(before);
  }

  @Test
  void stateOfAnUnknownVersionOrCutShortIsRefused() {
    byte[] bytes = Evaluator.of(TEST).start(0).toBytes();
    assertThatThrownBy(() -> TestState.fromBytes(Arrays.copyOf(bytes, 9)))
        .hasMessageContaining("damaged");
    bytes[0] = 3;
    assertThatThrownBy(() -> TestState.fromBytes(bytes)).hasMessageContaining("format version 3");
  }

  @Test
  void badSettingsAreNamed() {
    assertThatThrownBy(() -> TEST.alpha(Double.NaN)).hasMessageContaining("alpha must lie");
    assertThatThrownBy(() -> TEST.beta(0.1).futilityAt(0.5))
        .hasMessageContainingAll("beta", "futility-at");
    assertThatThrownBy(() -> TEST.falseAlarmEvery(100).alpha(0.1))
        .hasMessageContainingAll("alpha", "false-alarm-every");
    assertThatThrownBy(() -> Sprt.poisson(1, Alternative.greater()).beta(0.1))
        .hasMessageContaining("beta needs a fixed h1");
    assertThatThrownBy(() -> Sprt.poisson(1, 2).method(Method.SIEGMUND))
        .hasMessageContaining("gaussian");
    assertThatThrownBy(() -> Evaluator.of(TEST.quiet(5)))
        .hasMessage("quiet needs false-alarm-every");
    assertThatThrownBy(() -> AbTest.of("A", Map.of("A", 0.5, "B", 0.4)))
        .hasMessageContaining("adds up to 0.9");
  }

  @Test
  void populationDecidesOnceTheNullIsImpossibleOrCertain() {
    Population test = Population.of(10, 0.3, 0.31).alpha(1e-9);
    assertThat(Streams.all(test, 1, 1, 1, 0, 1, 1, 1, 1, 1, 1, 1, 1))
        .extracting(Result::type, Result::n)
        .containsExactly(tuple(Result.Type.REJECT, 5L));
    assertThat(Streams.all(test, new double[12]))
        .extracting(Result::type, Result::n)
        .containsExactly(tuple(Result.Type.FUTILITY, 7L));
  }
}
