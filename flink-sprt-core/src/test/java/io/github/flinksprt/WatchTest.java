package io.github.flinksprt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.github.flinksprt.Result.Direction;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WatchTest {
  private static double[] levels(long seed, double... means) {
    Random random = new Random(seed);
    return IntStream.range(0, 1000 * means.length)
        .mapToDouble(i -> means[i / 1000] + random.nextGaussian())
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5})
  void oneAlarmPerShiftWhateverTheUnits(long seed) {
    Conformal test = Conformal.drift().falseAlarmEvery(1e6);
    double[] values = levels(seed, 0, 5, 0);
    List<Result> alarms = Streams.all(test, values);
    assertThat(alarms)
        .extracting(a -> a.direction().orElseThrow(), a -> a.seen() / 100)
        .containsExactly(tuple(Direction.UP, 10L), tuple(Direction.DOWN, 20L));
    assertThat(alarms.get(0).statistic()).hasValue(1e6);
    assertThat(alarms.get(0).eValue()).isEmpty();
    for (DoubleUnaryOperator units : List.<DoubleUnaryOperator>of(x -> x * 1000, x -> x + 1e6)) {
      assertThat(Streams.all(test, Arrays.stream(values).map(units).toArray()))
          .extracting(Result::seen, Result::direction, Result::statistic, Result::since)
          .isEqualTo(
              alarms.stream()
                  .map(a -> tuple(a.seen(), a.direction(), a.statistic(), a.since()))
                  .toList());
    }
  }

  @Test
  void namesAChangeOfSpread() {
    for (double scale : new double[] {0.3, 1.7}) {
      double[] values = levels(1, 0, 0);
      Arrays.setAll(values, i -> i < 1000 ? values[i] : scale * values[i]);
      assertThat(Streams.all(Conformal.drift().falseAlarmEvery(1e9), values).get(0).direction())
          .hasValue(scale > 1 ? Direction.WIDER : Direction.NARROWER);
    }
  }

  @Test
  void aConstantStreamNeverAlarmsUntilItMoves() {
    for (Conformal bet :
        List.of(Conformal.drift(), Conformal.spikes(), Conformal.jumper(), Conformal.power(0.5))) {
      assertThat(Streams.all(bet.falseAlarmEvery(10), new double[50_000])).isEmpty();
      assertThat(Streams.all(bet.score(Conformal.Score.CHANGE).alpha(0.9), new double[50_000]))
          .isEmpty();
    }
    double[] values = new double[1100];
    Arrays.fill(values, 1000, 1100, 1);
    assertThat(Streams.all(Conformal.drift().falseAlarmEvery(1e6), values))
        .extracting(a -> a.seen() / 20)
        .containsExactly(50L);
  }

  @Test
  void quietFoldsAnIncidentIntoOneAlarm() {
    Sprt test = Sprt.gaussian(0, 1, 1).falseAlarmEvery(1000);
    double[] values = {20, 0, 20, 0, 0, 20, 0, 0, 0, 20};
    assertThat(Streams.all(test, values)).hasSize(4);
    assertThat(Streams.all(test.quiet(3), values))
        .extracting(Result::run, Result::seen)
        .containsExactly(tuple(1L, 1L), tuple(2L, 10L));
  }

  @Test
  void reactsAfterALongQuietSpell() {
    Random random = new Random(1);
    double[] values =
        IntStream.range(0, 1_000_200)
            .mapToDouble(i -> random.nextGaussian() + (i < 1_000_000 ? 0 : 4))
            .toArray();
    for (SequentialTest test :
        List.of(
            Conformal.drift().alpha(0.001),
            Conformal.spikes().alpha(0.001),
            Sprt.gaussian(0, Alternative.greater(), 1).falseAlarmEvery(1e10))) {
      assertThat(Streams.all(test, values).get(0).seen()).isBetween(1_000_001L, 1_000_030L);
    }
  }
}
