package io.github.flinksprt;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksprt.Result.Direction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every kind of monitor still finds a change at an age of a million values, whatever its past. */
class OldKeyTest {
  private static final int AGE = 1_000_000;

  /** The level and the scale of a key's second half. Its first half is standard. */
  enum Past {
    STEADY(0, 1),
    SHIFTED_UP(10, 1),
    SHIFTED_DOWN(-10, 1),
    WIDER(0, 100),
    NARROWER(0, 0.01);

    final double level;
    final double scale;

    Past(double level, double scale) {
      this.level = level;
      this.scale = scale;
    }
  }

  /** The first alarm within {@code limit} changed values, after that many healthy ones. */
  private static Result firstAlarm(SequentialTest test, IntToDoubleFunction values, int limit) {
    Evaluator evaluator = Evaluator.of(test);
    TestState state = evaluator.start(1);
    for (int i = 0; i < AGE + limit; i++) {
      if (evaluator.observe(state, values.applyAsDouble(i)) && i >= AGE) {
        return evaluator.results(state).get(0);
      }
    }
    throw new AssertionError("no alarm within " + limit + " values of the change");
  }

  private static void findsARise(SequentialTest test, Past past, double rise, int limit) {
    RandomGenerator random = new SplittableRandom(1);
    Result alarm =
        firstAlarm(
            test,
            i ->
                i < AGE / 2
                    ? random.nextGaussian()
                    : past.level + past.scale * (random.nextGaussian() + (i < AGE ? 0 : rise)),
            limit);
    assertThat(alarm.direction()).as(test.describe()).hasValue(Direction.UP);
    assertThat(alarm.value().orElseThrow()).isGreaterThan(alarm.expected().orElseThrow());
  }

  @ParameterizedTest
  @EnumSource(Past.class)
  void monitorsOfRanks(Past past) {
    findsARise(Conformal.drift().falseAlarmEvery(1e7), past, 2, 30);
    findsARise(Conformal.drift().direction(Change.INCREASE).falseAlarmEvery(1e7), past, 2, 30);
    // These three keep their ranks, so a rise must stand out from the whole past.
    findsARise(Conformal.spikes().falseAlarmEvery(1e6), past, 1e8, 3);
    findsARise(
        Conformal.jumper().falseAlarmEvery(1e7), past, past == Past.NARROWER ? 1000 : 2, 100);
    findsARise(Conformal.power(0.5).falseAlarmEvery(1e7), past, 1e8, 10);
    findsARise(Anomaly.falseAlarmEvery(1e6), past, 10, 3);
  }

  /** The parameter spends the second half far on the healthy side, or at the null. */
  @ParameterizedTest
  @ValueSource(doubles = {1, 0.01})
  void sprts(double health) {
    RandomGenerator random = new SplittableRandom(1);
    IntToDoubleFunction factor = i -> i >= AGE ? 4 : i < AGE / 2 ? 1 : health;
    for (Alternative h1 : List.of(Alternative.ratio(2), Alternative.greater())) {
      Map.<Sprt, IntToDoubleFunction>of(
              Sprt.gaussian(1, h1, 1), i -> factor.applyAsDouble(i) + random.nextGaussian(),
              Sprt.bernoulli(0.2, h1), i -> Streams.coin(random, 0.2 * factor.applyAsDouble(i)),
              Sprt.poisson(2, h1), i -> Streams.poisson(random, 2 * factor.applyAsDouble(i)),
              Sprt.exponential(1, h1), i -> factor.applyAsDouble(i) * random.nextExponential(),
              Sprt.variance(1, h1, 0), i -> factor.applyAsDouble(i) * random.nextGaussian())
          .entrySet()
          .stream()
          .sorted(Comparator.comparing(entry -> entry.getKey().describe()))
          .forEach(
              entry ->
                  assertThat(
                          firstAlarm(entry.getKey().falseAlarmEvery(1e7), entry.getValue(), 100)
                              .direction()
                              .orElseThrow())
                      .isIn(Direction.UP, Direction.WIDER));
    }
  }

  /**
   * Commit d613df0 stored this after 300,000 values of N(0,1) and as many of N(10,1), when it no
   * longer saw any outlier.
   */
  @Test
  void aBlindSketchOfFormat1Heals() throws IOException {
    TestState state =
        TestState.fromBytes(
            Files.readAllBytes(Path.of("src/test/resources/blind-spikes-format-1.bin")));
    Evaluator evaluator = Evaluator.of(Conformal.spikes().falseAlarmEvery(1e6));
    assertThat(evaluator.adopt(state)).isFalse();
    Random random = new Random(2);
    for (int i = 0; i < 3000; i++) {
      assertThat(evaluator.observe(state, 10 + random.nextGaussian())).isFalse();
    }
    assertThat(
            IntStream.rangeClosed(1, 3).filter(i -> evaluator.observe(state, i * 1e6)).findFirst())
        .isPresent();
  }
}
