package io.github.flinksprt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksprt.Result.Direction;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the alarms of the proven monitors say, and that they need evidence to say it. */
class AlarmExplanationTest {
  private static double[] shifted(long seed, int at, int length, double shift) {
    Random random = new Random(seed);
    return IntStream.range(0, length)
        .mapToDouble(i -> 100 + random.nextGaussian() + (i < at ? 0 : shift))
        .toArray();
  }

  @ParameterizedTest
  @CsvSource({"1, 6", "-1, 6", "3, 1", "-3, 1"})
  void aShiftIsDatedAndSetBesideTheOldLevel(double shift, int tolerance) {
    for (SequentialTest test :
        List.of(
            Conformal.drift().falseAlarmEvery(1e7),
            Sprt.gaussian(100, 100 + Math.signum(shift), 1).falseAlarmEvery(1e7))) {
      long[] errors = new long[101];
      for (int seed = 0; seed < errors.length; seed++) {
        double[] values = shifted(seed, 2000, 2200, shift);
        Result alarm =
            Streams.all(test, values).stream()
                .filter(a -> a.seen() > 2000)
                .findFirst()
                .orElseThrow();
        double value = alarm.value().orElseThrow();
        assertThat(Arrays.copyOfRange(values, 1900, (int) alarm.seen())).contains(value);
        if (alarm.direction().orElseThrow() != Direction.WIDER) {
          assertThat((value - alarm.expected().orElseThrow()) * shift).isPositive();
        }
        assertThat(alarm.expected().orElseThrow()).isCloseTo(100, within(0.3));
        errors[seed] = Math.abs(alarm.seen() - alarm.since().orElseThrow() - 2001);
      }
      Arrays.sort(errors);
      assertThat(errors[50]).as(test.describe()).isLessThanOrEqualTo(tolerance);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e6, -1e6})
  void aSpikeIsUpOrDownThoughItDragsTheRunningMean(double spike) {
    double[] values = shifted(1, 0, 2600, 0);
    values[2500] = spike;
    Conformal test =
        Conformal.spikes().score(Conformal.Score.DEVIATION).falseAlarmEvery(1e5).quiet(120);
    Change own = spike > 0 ? Change.INCREASE : Change.DECREASE;
    for (Change direction : List.of(Change.EITHER, own)) {
      Result alarm = Streams.all(test.direction(direction), values).get(0);
      assertThat(alarm.direction()).hasValue(spike > 0 ? Direction.UP : Direction.DOWN);
      assertThat(alarm.value()).hasValue(spike);
      assertThat(alarm.expected().orElseThrow()).isCloseTo(100, within(1.0));
    }
    assertThat(Streams.all(test.direction(spike > 0 ? Change.DECREASE : Change.INCREASE), values))
        .isEmpty();
  }

  @Test
  void aOneSidedMonitorTakesAFallAsTheNewNormalInSilence() {
    double[] values = shifted(1, 1000, 3000, -8);
    IntStream.range(2000, 3000).forEach(i -> values[i] += 3);
    for (Conformal bet : List.of(Conformal.drift(), Conformal.jumper())) {
      assertThat(Streams.all(bet.direction(Change.INCREASE).falseAlarmEvery(1e7), values))
          .extracting(a -> a.direction().orElseThrow(), a -> a.seen() / 100)
          .containsExactly(tuple(Direction.UP, 20L));
    }
    assertThat(
            Streams.all(
                Conformal.power(0.5).direction(Change.DECREASE).falseAlarmEvery(1e7), values))
        .extracting(a -> a.direction().orElseThrow(), a -> a.seen() / 100)
        .containsExactly(tuple(Direction.DOWN, 10L));
  }

  @Test
  void veryHealthyDataRaisesNothing() {
    for (Sprt test :
        List.of(
            Sprt.poisson(2, Alternative.greater()),
            Sprt.poisson(0.001, Alternative.greater()),
            Sprt.poisson(0.001, 0.002),
            Sprt.bernoulli(0.01, Alternative.greater()),
            Sprt.exponential(1, Alternative.greater()),
            Sprt.variance(1, Alternative.greater(), 0),
            Sprt.gaussian(-1, Alternative.less(), 1),
            Sprt.gaussian(0, Alternative.different(), 1))) {
      assertThat(Streams.all(test.falseAlarmEvery(100), new double[5000]))
          .as(test.describe())
          .isEmpty();
    }
    assertThat(
            Streams.all(
                Sprt.gaussian(100, Alternative.greater(), 1).falseAlarmEvery(1000),
                shifted(1, 0, 100_000, -0.5)))
        .hasSizeLessThan(5);
  }

  @Test
  void aLearntBetReachesItsFutilityLevelOnHealthyData() {
    for (MartingaleTest<?> test :
        List.of(
            Sprt.poisson(2, Alternative.greater()),
            Sprt.bernoulli(0.2, Alternative.greater()),
            Sprt.gaussian(-1, Alternative.less(), 1),
            Population.of(100_000, 0.5, Alternative.greater()))) {
      assertThat(Streams.all(test.futilityAt(0.1), new double[50]))
          .extracting(Result::type)
          .containsExactly(Result.Type.FUTILITY);
    }
  }

  @Test
  void scoresThatDependOnEachOtherPromiseNoRate() {
    for (Conformal.Score score : List.of(Conformal.Score.CHANGE, Conformal.Score.DEVIATION)) {
      assertThat(Conformal.drift().score(score).falseAlarmEvery(1e6).describe())
          .contains("Promises no error rate", "test: anomaly")
          .doesNotContain("per false alarm");
    }
  }
}
