package io.github.flinksprt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksprt.Result.Direction;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The decisions of an experiment are right, and agree with its interval. */
class AbStoryTest {
  private static final AbTest EVEN = AbTest.of("A", Map.of("A", 1, "B", 1));

  private interface Metric {
    double draw(RandomGenerator random, boolean treated);
  }

  private static Streams.Source units(double share, Metric metric) {
    return random ->
        unit -> {
          boolean treated = random.nextDouble() < share;
          unit.arm(treated ? "B" : "A").value(metric.draw(random, treated));
        };
  }

  private static Streams.Source conversions(double control, double treatment) {
    return units(0.5, (random, treated) -> Streams.coin(random, treated ? treatment : control));
  }

  private static List<Result> runs(AbTest test, Streams.Source source, int runs, long limit) {
    Evaluator evaluator = Evaluator.of(test);
    return IntStream.range(0, runs)
        .mapToObj(seed -> Streams.first(evaluator, source, seed, limit))
        .toList();
  }

  private static double meanUnits(List<Result> results, Result.Type type) {
    return results.stream()
        .filter(result -> result.type() == type)
        .mapToLong(Result::n)
        .average()
        .orElseThrow();
  }

  private static double share(List<Result> results, Predicate<Result> kind) {
    return (double) results.stream().filter(kind).count() / results.size();
  }

  @Test
  void aRareSlowTailIsNotCalledQuicker() {
    Streams.Source latency =
        units(
            0.5,
            (r, treated) ->
                r.nextDouble(-5, 5) + (!treated ? 100 : r.nextDouble() < 0.03 ? 1000 : 90));
    for (AbTest test : List.of(EVEN, EVEN.cap(1100))) {
      List<Result> results = runs(test, latency, 200, 30_000);
      assertThat(share(results, result -> result.direction().orElseThrow() == Direction.DOWN))
          .isLessThan(Streams.atMost(0.025, 200));
    }
    assertThat(runs(EVEN.cap(1100), latency, 50, 30_000))
        .allMatch(result -> result.type() == Result.Type.REJECT);
  }

  @Test
  void unitsThatContradictTheSplitEndTheRunWithoutAnInterval() {
    AbTest test = EVEN.direction(AbTest.Effect.INCREASE).mde(0.1).beta(0.05);
    for (double share : new double[] {0, 1, 0.45}) {
      List<Result> results =
          runs(
              share == 0.45 ? EVEN : test,
              units(share, (r, treated) -> Streams.coin(r, 0.5)),
              100,
              100_000);
      assertThat(share(results, result -> result.reason().equals(Optional.of("split"))))
          .isGreaterThan(share == 0.45 ? 0.9 : 0.999);
      assertThat(results)
          .filteredOn(result -> result.type() == Result.Type.INCONCLUSIVE)
          .allMatch(result -> result.lower().isEmpty() && result.upper().isEmpty());
    }
    assertThat(runs(EVEN.maxSamples(9), conversions(0.5, 0.5), 1, 9).get(0).reason())
        .hasValue("max-samples");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.05, 0.2, 1, 20})
  void findsEffectsFarFromThePlannedOne(double timesMde) {
    Streams.Source source =
        units(0.5, (r, treated) -> r.nextGaussian(100 + (treated ? 2 * timesMde : 0), 4));
    for (AbTest test : List.of(EVEN.mde(0.02), EVEN.mde(0.02).cap(200))) {
      assertThat(runs(test, source, 5, 1_000_000))
          .allMatch(
              result -> result.type() == Result.Type.REJECT && result.lower().orElseThrow() > 0);
    }
  }

  private static void assertAllWin(AbTest test, Streams.Source source, long limit) {
    assertThat(runs(test, source, 10, limit))
        .allMatch(
            result -> result.type() == Result.Type.REJECT && result.lower().orElseThrow() > 0);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 50})
  void aColdStartDoesNotBlindAQuantile(int slow) {
    Streams.Source warm =
        units(
            0.5,
            (r, treated) -> Math.rint((treated ? 110 : 100) * Math.exp(0.3 * r.nextGaussian())));
    assertAllWin(
        EVEN.quantile(0.99),
        random -> {
          AtomicInteger seen = new AtomicInteger();
          return warm.open(random)
              .andThen(
                  unit -> unit.value(unit.value() * (seen.getAndIncrement() < slow ? 100 : 1)));
        },
        100_000);
  }

  @Test
  void aTiedQuantileIsFoundWhereverTheRestHasMoved() {
    Metric steps =
        (r, treated) -> {
          double u = r.nextDouble();
          return u < (treated ? 0.7 : 0.5) ? 1 : u < (treated ? 0.93 : 0.98) ? 2 : 5;
        };
    assertAllWin(EVEN.quantile(0.95), units(0.5, steps), 50_000);
    assertAllWin(
        EVEN.quantile(0.5),
        units(0.5, (r, treated) -> 2 * Streams.coin(r, treated ? 0.7 : 0.3)),
        5000);
  }

  @Test
  void aRatioIsFoundUnderARisingBaselineThoughTheTreatmentHasFewerViews() {
    assertAllWin(
        EVEN.per().mde(0.03),
        random -> {
          AtomicInteger seen = new AtomicInteger();
          return unit -> {
            boolean treated = random.nextBoolean();
            int views = 1 + random.nextInt(treated ? 6 : 9);
            double rate = (0.15 + 0.15 * seen.getAndIncrement() / 200_000) * (treated ? 1.03 : 1);
            unit.arm(treated ? "B" : "A")
                .per(views)
                .value(
                    IntStream.range(0, views)
                        .mapToDouble(view -> Streams.coin(random, rate))
                        .sum());
          };
        },
        200_000);
  }

  @Test
  void totalsThatAreStampedASecondApartAreOnePeriod() {
    assertAllWin(
        EVEN.trials(),
        random -> {
          AtomicInteger rows = new AtomicInteger();
          return row -> {
            int index = rows.getAndIncrement();
            row.arm(index % 2 == 0 ? "A" : "B")
                .trials(10_000)
                .value(1000 + 500 * (index % 2))
                .time(86_400_000L * (index / 2) + 1000L * (index % 2));
          };
        },
        6);
  }

  @Test
  void noneAgainstAFifthIsQuick() {
    assertThat(meanUnits(runs(EVEN.cap(1), conversions(0, 0.2), 200, 1000), Result.Type.REJECT))
        .isLessThan(150);
  }

  @Test
  void futilityIsAboutAsQuickAsRejectionAndShowsItsBound() {
    AbTest test = EVEN.mde(0.02).beta(0.2).cap(200);
    List<Result> futile =
        runs(test, units(0.5, (r, treated) -> r.nextGaussian(100, 10)), 200, 100_000);
    List<Result> won =
        runs(
            test,
            units(0.5, (r, treated) -> r.nextGaussian(treated ? 102 : 100, 10)),
            200,
            100_000);
    assertThat(meanUnits(futile, Result.Type.FUTILITY))
        .isLessThan(1.5 * meanUnits(won, Result.Type.REJECT));
    assertThat(futile)
        .filteredOn(result -> result.type() == Result.Type.FUTILITY)
        .allMatch(
            result -> result.lower().orElseThrow() > -0.02 && result.upper().orElseThrow() < 0.02);

    // The same difference of rates, from either end.
    double low =
        meanUnits(
            runs(EVEN.mde(0.45).beta(0.2), conversions(0.1, 0.1), 300, 100_000),
            Result.Type.FUTILITY);
    double high =
        meanUnits(
            runs(EVEN.mde(0.05).beta(0.2), conversions(0.9, 0.9), 300, 100_000),
            Result.Type.FUTILITY);
    assertThat(high / low).isBetween(0.5, 1.5);
  }

  @Test
  void aUnitThatIsCutShortFeedsNothing() {
    Evaluator evaluator = Evaluator.of(EVEN.progressEvery(1));
    TestState state = evaluator.start(0);
    for (int i = 0; i < 1000; i++) {
      assertThat(
              evaluator.observe(
                  state, new Observation().arm(i % 2 == 0 ? "A" : "B").value(i % 2).cutShort(true)))
          .isFalse();
    }
    Result standing = evaluator.undecided(state).get(0);
    assertThat(standing.eValue().orElseThrow()).isCloseTo(1, within(1e-12));
    assertThat(List.of(standing.estimate(), standing.lower(), standing.upper()))
        .allMatch(OptionalDouble::isEmpty);
    assertThat(standing.arms()).extracting(Result.Arm::count).containsExactly(500L, 500L);
  }

  @Test
  void tiedQuantilesAreEqualThoughTheRestDiffers() {
    Streams.Source source =
        units(
            0.5,
            (r, treated) ->
                r.nextDouble() < (treated ? 0.7 : 0.3)
                    ? 10
                    : r.nextDouble() < (treated ? 0.9 : 0.95) ? 20 : 50);
    assertThat(runs(EVEN.quantile(0.9), source, 10, 20_000))
        .allMatch(result -> result.type() == Result.Type.UNDECIDED);
  }

  enum Kind {
    CONVERSIONS,
    SPARSE,
    CAPPED,
    SIGNED,
    COVARIATE,
    UNCAPPED_COVARIATE,
    RATIO,
    QUANTILE,
    TOTALS,
    MOVING
  }

  @Property(seed = "1", tries = 400)
  void noEventContradictsItself(
      @ForAll Kind kind,
      @ForAll AbTest.Effect effect,
      @ForAll boolean futility,
      @ForAll long seed) {
    RandomGenerator random = new SplittableRandom(seed);
    double mde = 0.3 * Math.exp(-2 * random.nextDouble());
    double factor = random.nextInt(3) == 0 ? 1 : Math.exp(random.nextGaussian() * mde * 2);
    double share = random.nextBoolean() ? 0.5 : 0.1;
    AbTest base =
        (kind == Kind.MOVING
                ? AbTest.ofArms("A", List.of("A", "B")).movingSplit()
                : AbTest.of("A", Map.of("A", 1 - share, "B", share)))
            .mde(mde)
            .direction(effect);
    AbTest test =
        switch (kind) {
          case CAPPED -> base.cap(8);
          case UNCAPPED_COVARIATE -> base.covariate();
          case COVARIATE -> base.covariate().cap(30);
          case RATIO -> base.per();
          case QUANTILE -> base.quantile(0.9);
          case TOTALS -> base.trials();
          default -> base;
        };
    Evaluator evaluator =
        Evaluator.of(
            (futility
                        && kind != Kind.SPARSE
                        && kind != Kind.SIGNED
                        && kind != Kind.UNCAPPED_COVARIATE
                    ? test.beta(0.2)
                    : test)
                .progressEvery(37)
                .restartAfterDecision());
    TestState state = evaluator.start(0);
    for (int i = 0; i < 3000; i++) {
      double chance = kind == Kind.MOVING ? 0.05 + i / 6000.0 : share;
      boolean treated = kind == Kind.TOTALS ? i % 2 == 1 : random.nextDouble() < chance;
      double lift = treated ? factor : 1;
      double size = random.nextExponential();
      int trials = treated ? (int) (20 * share) : (int) (20 * (1 - share));
      double value =
          switch (kind) {
            case CONVERSIONS, MOVING -> Streams.coin(random, 0.3 * lift);
            case SPARSE -> Streams.coin(random, 0.1) * lift * Math.exp(random.nextGaussian());
            case SIGNED -> random.nextGaussian() - lift;
            case TOTALS ->
                IntStream.range(0, trials)
                    .mapToDouble(trial -> Streams.coin(random, 0.3 * lift))
                    .sum();
            case CAPPED, COVARIATE, UNCAPPED_COVARIATE, RATIO, QUANTILE ->
                lift * (size + random.nextExponential());
          };
      Observation unit =
          new Observation()
              .arm(treated ? "B" : "A")
              .value(value)
              .split(1 - chance, chance)
              .per(size)
              .covariate(i % 5 == 0 ? Double.NaN : size)
              .trials(trials)
              .time(i / 2);
      if (evaluator.observe(state, unit)) {
        evaluator.results(state).forEach(result -> assertConsistent(result, effect, mde));
      }
    }
  }

  private static void assertConsistent(Result result, AbTest.Effect effect, double mde) {
    double lower = result.lower().orElse(Double.NEGATIVE_INFINITY);
    double upper = result.upper().orElse(Double.POSITIVE_INFINITY);
    boolean up = effect != AbTest.Effect.DECREASE;
    boolean down = effect != AbTest.Effect.INCREASE;
    boolean rejects = result.type() == Result.Type.REJECT;
    assertThat((up && lower > 0) || (down && upper < 0)).as("%s", result).isEqualTo(rejects);
    assertThat(result.pValue().orElseThrow() <= 0.05).as("%s", result).isEqualTo(rejects);
    result
        .estimate()
        .ifPresent(estimate -> assertThat(estimate).as("%s", result).isBetween(lower, upper));
    if (result.estimate().isPresent()) {
      double control = result.arms().get(0).mean().orElseThrow();
      assertThat((result.arms().get(1).mean().orElseThrow() - control) / Math.abs(control))
          .as("%s", result)
          .isCloseTo(result.estimate().orElseThrow(), within(1e-9));
    }
    if (rejects) {
      assertThat(result.direction()).hasValue(lower > 0 ? Direction.UP : Direction.DOWN);
    }
    if (result.type() == Result.Type.FUTILITY) {
      assertThat((!up || upper < mde) && (!down || lower > -mde)).as("%s", result).isTrue();
    }
  }
}
