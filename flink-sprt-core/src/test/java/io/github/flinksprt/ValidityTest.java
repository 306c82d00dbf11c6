package io.github.flinksprt;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksprt.Catalogue.Case;
import io.github.flinksprt.Catalogue.Mode;
import io.github.flinksprt.Streams.Source;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ValidityTest {
  private static final int RUNS = 2500;
  private static final int LENGTH = 200;

  static List<Case> all() {
    return Catalogue.cases();
  }

  static Stream<Case> withAlpha() {
    return all().stream().filter(c -> c.mode() != Mode.WATCH);
  }

  static Stream<Case> withBeta() {
    return all().stream().filter(c -> c.mode() == Mode.BOTH_ERRORS);
  }

  static Stream<Case> watches() {
    return all().stream().filter(c -> c.mode() == Mode.WATCH);
  }

  /** Without a cap, an experiment waits for 160 units in each arm. */
  private static int length(Case c) {
    return c.name().equals("ab") ? 4 * LENGTH : LENGTH;
  }

  private static double rate(Case c, Source source, int runs, Result.Type... types) {
    Evaluator evaluator = Evaluator.of(c.test());
    int length = length(c);
    List<Result.Type> wanted = List.of(types);
    long count =
        IntStream.range(0, runs)
            .filter(seed -> wanted.contains(Streams.first(evaluator, source, seed, length).type()))
            .count();
    assertThat(evaluator.solverFallbacks()).isZero();
    return (double) count / runs;
  }

  @ParameterizedTest
  @MethodSource("withAlpha")
  void keepsAlpha(Case c) {
    for (Source source : c.nulls()) {
      assertThat(rate(c, source, RUNS, Result.Type.REJECT))
          .isLessThanOrEqualTo(Streams.atMost(Catalogue.ALPHA, RUNS));
    }
  }

  @ParameterizedTest
  @MethodSource("withBeta")
  void keepsBeta(Case c) {
    for (Source source : c.alternatives()) {
      assertThat(rate(c, source, RUNS, Result.Type.FUTILITY))
          .isLessThanOrEqualTo(Streams.atMost(Catalogue.BETA, RUNS));
    }
  }

  @ParameterizedTest
  @MethodSource("watches")
  void keepsTheTimeBetweenFalseAlarms(Case c) {
    Evaluator evaluator = Evaluator.of(c.test());
    for (Source source : c.nulls()) {
      SummaryStatistics lengths = new SummaryStatistics();
      // Cutting a run short can only lower the mean.
      IntStream.range(0, RUNS)
          .forEach(
              seed -> lengths.addValue((double) Streams.first(evaluator, source, seed, 1000).n()));
      assertThat(lengths.getMean())
          .isGreaterThan(40 - 4 * lengths.getStandardDeviation() / Math.sqrt(RUNS));
    }
  }

  @ParameterizedTest
  @MethodSource("all")
  void findsTheAlternative(Case c) {
    assertThat(rate(c, c.alternatives().get(0), 200, Result.Type.REJECT, Result.Type.ALARM))
        .isGreaterThan(0.4);
  }

  @ParameterizedTest
  @MethodSource("all")
  void neverStopsLaterThanUnboosted(Case c) {
    Evaluator boosted = Evaluator.of(c.test());
    Evaluator plain = Evaluator.of(c.test().method(Method.UNBOOSTED));
    for (Source source : List.of(c.nulls().get(0), c.alternatives().get(0))) {
      for (int seed = 0; seed < 200; seed++) {
        Result theirs = Streams.first(plain, source, seed, LENGTH);
        // Boosts lift the evidence away from a fixed futility level, so that stop may come later.
        if (c.mode() != Mode.FIXED_LEVEL || theirs.type() == Result.Type.REJECT) {
          assertThat(Streams.first(boosted, source, seed, LENGTH).n())
              .isLessThanOrEqualTo(theirs.n());
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("all")
  void goesOnTheSameAfterARestoreAtEveryStep(Case c) {
    SequentialTest test =
        (c.test() instanceof Population ? c.test() : c.test().restartAfterDecision())
            .progressEvery(1);
    Evaluator steady = Evaluator.of(test);
    TestState kept = steady.start(7);
    byte[] saved = kept.toBytes();
    Consumer<Observation> stream = c.alternatives().get(0).open(new SplittableRandom(7));
    Observation observation = new Observation();
    for (int i = 0; i < 150; i++) {
      stream.accept(observation);
      Evaluator fresh = Evaluator.of(test);
      TestState restored = TestState.fromBytes(saved);
      assertThat(fresh.observe(restored, observation)).isEqualTo(steady.observe(kept, observation));
      assertThat(fresh.results(restored)).isEqualTo(steady.results(kept));
      saved = restored.toBytes();
    }
    assertThat(saved).isEqualTo(kept.toBytes()).hasSizeLessThan(2048);
  }

  @ParameterizedTest
  @MethodSource("all")
  void allocatesNothingOnceWarm(Case c) {
    assertThat(
            bytesAllocated(
                c.test() instanceof Population ? c.test() : c.test().restartAfterDecision(),
                c.nulls().get(0)))
        .isZero();
  }

  @Test
  void largePoissonMeansAllocateNothingEither() {
    Streams.Source counts =
        random -> observation -> observation.h0(3000).value(Streams.poisson(random, 3000));
    assertThat(
            bytesAllocated(
                Sprt.poissonForecast(Alternative.ratio(1.02)).beta(0.2).restartAfterDecision(),
                counts))
        .isZero();
  }

  static long bytesAllocated(SequentialTest test, Streams.Source source) {
    Evaluator evaluator = Evaluator.of(test);
    Consumer<Observation> stream = source.open(new SplittableRandom(1));
    Observation[] data = Stream.generate(Observation::new).limit(2000).toArray(Observation[]::new);
    Arrays.stream(data).forEach(stream);
    com.sun.management.ThreadMXBean memory =
        (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    long least = Long.MAX_VALUE;
    // The compiler's own bookkeeping lands on this thread now and then, so take the best pass.
    for (int pass = 0; pass < 5; pass++) {
      TestState state = evaluator.start(0);
      long before = memory.getCurrentThreadAllocatedBytes();
      for (Observation observation : data) {
        evaluator.observe(state, observation);
      }
      least = Math.min(least, memory.getCurrentThreadAllocatedBytes() - before);
    }
    return least;
  }
}
