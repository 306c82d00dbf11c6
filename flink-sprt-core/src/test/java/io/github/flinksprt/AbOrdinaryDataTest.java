package io.github.flinksprt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksprt.Result.Direction;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An experiment decides rightly on rare large values, bursts, dropped arms, ramps and totals. */
class AbOrdinaryDataTest {
  private static final long DAY = 86_400_000;

  private interface Metric {
    void draw(RandomGenerator random, boolean treated, Observation unit);
  }

  private static AbTest splitAt(double share) {
    return AbTest.of("A", Map.of("A", 1 - share, "B", share));
  }

  private static double rate(
      Result.Type type, AbTest test, double share, Metric metric, int runs, int units) {
    Evaluator evaluator = Evaluator.of(test);
    Streams.Source source =
        random ->
            unit -> {
              boolean treated = random.nextDouble() < share;
              metric.draw(random, treated, unit.arm(treated ? "B" : "A"));
            };
    return (double)
            IntStream.range(0, runs)
                .filter(seed -> Streams.first(evaluator, source, 7000 + seed, units).type() == type)
                .count()
        / runs;
  }

  /** Two shapes with one mean. The second has the rare values. */
  enum Tail {
    TEN_TIMES,
    COUNTS,
    LOSSES,
    CLICKS_OF_A_FEW;

    void draw(RandomGenerator r, boolean rare, Observation unit) {
      switch (this) {
        case TEN_TIMES ->
            unit.value(r.nextDouble(38, 42) * (!rare ? 1.09 : r.nextDouble() < 0.01 ? 10 : 1));
        case COUNTS ->
            unit.value(
                !rare
                    ? Streams.coin(r, 0.4)
                    : r.nextDouble() < 0.04 ? 8 : Streams.coin(r, 1.0 / 12));
        case LOSSES ->
            unit.value(r.nextGaussian(0, 4) + (!rare ? 3 : r.nextDouble() < 0.02 ? -46 : 4));
        case CLICKS_OF_A_FEW ->
            unit.per(20)
                .value(r.nextDouble(0.9, 1.1) * (!rare ? 1.09 : r.nextDouble() < 0.01 ? 10 : 1));
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Tail.class)
  void equalMeansDoNotRejectForATailThatHasYetToCome(Tail tail) {
    for (double share : new double[] {0.5, 0.15}) {
      AbTest test = tail == Tail.CLICKS_OF_A_FEW ? splitAt(share).per() : splitAt(share);
      assertThat(rate(Result.Type.REJECT, test, share, tail::draw, 250, 4000))
          .isLessThan(Streams.atMost(0.05, 250));
    }
  }

  /** One canary user in 150 fails every request, which lifts the error rate by half. */
  @ParameterizedTest
  @CsvSource({"false, 30", "true, 30", "false, 12"})
  void aCanaryWithBurstsOfErrorsDoesNotPassButASoundOneDoes(boolean capped, int canaryRequests) {
    AbTest base = splitAt(0.1).per().direction(AbTest.Effect.INCREASE).mde(0.5).beta(0.05);
    AbTest test = capped ? base.cap(30) : base;
    for (double bursts : new double[] {1.0 / 150, 0}) {
      Metric errors =
          (r, treated, unit) -> {
            int requests = treated ? canaryRequests : 30;
            unit.per(requests)
                .value(
                    treated && r.nextDouble() < bursts
                        ? requests
                        : Streams.poisson(r, requests * 2.0 / 152));
          };
      if (bursts > 0) {
        assertThat(rate(Result.Type.FUTILITY, test, 0.1, errors, 120, 10_000))
            .isLessThan(Streams.atMost(0.05, 120));
      } else {
        assertThat(rate(Result.Type.FUTILITY, test, 0.1, errors, 20, 60_000)).isGreaterThan(0.7);
      }
    }
  }

  @Test
  void theIntervalOfARatioAllowsForBurstsWithoutBetaToo() {
    Streams.Source errors =
        random ->
            unit ->
                unit.arm(random.nextInt(10) == 0 ? "B" : "A")
                    .per(100)
                    .value(Streams.coin(random, 0.5));
    // One in 400 of its 300 users could fail wholly, and would most likely not have come yet.
    assertThat(
            Streams.first(Evaluator.of(splitAt(0.1).per()), errors, 1, 3000)
                .upper()
                .orElse(Double.POSITIVE_INFINITY))
        .isGreaterThan(0.5);
  }

  @Test
  void allowingForBurstsDoesNotDelayTheRejectionOfAGrossHarm() {
    Metric errors =
        (r, treated, unit) -> unit.per(1000).value(Streams.poisson(r, treated ? 0.6 : 0.2));
    assertThat(
            rate(Result.Type.REJECT, splitAt(0.1).per().mde(0.5).beta(0.05), 0.1, errors, 20, 4000))
        .isEqualTo(1);
  }

  /**
   * The canary is quicker, but for the 5% and a little of its requests that are a fifth slower than
   * the control's 95th percentile.
   */
  @Test
  void aQuantileThatBurstsDecideKeepsBeta() {
    double slow =
        1.2 * Math.exp(0.4 * new NormalDistribution(0, 1).inverseCumulativeProbability(0.95));
    Metric latency =
        (r, treated, unit) ->
            unit.value(
                !treated
                    ? Math.exp(0.4 * r.nextGaussian())
                    : r.nextDouble() < 0.0505 ? slow * r.nextDouble(1, 3) : r.nextDouble(0.5, 1.5));
    AbTest test = splitAt(0.1).quantile(0.95).direction(AbTest.Effect.INCREASE).mde(0.2).beta(0.05);
    assertThat(rate(Result.Type.FUTILITY, test, 0.1, latency, 150, 12_000))
        .isLessThan(Streams.atMost(0.05, 150));
  }

  private static List<Result> all(AbTest test, long seed, int rows, Consumer<Observation> stream) {
    Evaluator evaluator = Evaluator.of(test);
    TestState state = evaluator.start(seed);
    List<Result> results = new ArrayList<>();
    Observation row = new Observation();
    for (int i = 0; i < rows; i++) {
      stream.accept(row);
      if (evaluator.observe(state, row)) {
        results.addAll(evaluator.results(state));
      }
    }
    results.addAll(evaluator.undecided(state));
    return results;
  }

  private static List<String> stories(List<Result> results) {
    return results.stream()
        .map(
            r ->
                r.arm().orElseThrow()
                    + " "
                    + r.type()
                    + " "
                    + r.reason().orElse(r.direction().map(String::valueOf).orElse("")))
        .toList();
  }

  private static final AbTest THREE_ARMS = AbTest.of("A", Map.of("A", 2, "B", 1, "C", 1));

  /**
   * C is switched off after 3,000 units. Its traffic goes to the others by their shares, or all to
   * the control.
   */
  @ParameterizedTest
  @CsvSource({"0.3333333, B REJECT UP", "0.25, B INCONCLUSIVE split"})
  void theSplitIsWatchedAmongTheOpenArms(double laterShareOfB, String end) {
    RandomGenerator random = new SplittableRandom(11);
    int[] seen = {0};
    Consumer<Observation> units =
        unit -> {
          double u = random.nextDouble();
          int arm = seen[0]++ < 3000 ? (int) Math.max(0, 4 * u - 1) : u < laterShareOfB ? 1 : 0;
          unit.arm("ABC".substring(arm, arm + 1))
              .value(Streams.coin(random, new double[] {0.4, 0.42, 0.15}[arm]));
        };
    assertThat(stories(all(THREE_ARMS.cap(1), 0, 200_000, units)))
        .containsExactly("C REJECT DOWN", end);
  }

  @Test
  void totalsGoOnWithoutTheRowsOfAnArmThatHasDecided() {
    int[] row = {0};
    double[][] rows = {
      {0, 0, 20_000, 4000},
      {0, 1, 10_000, 2000},
      {0, 2, 10_000, 900},
      {1, 0, 20_000, 4000},
      {1, 1, 10_000, 2600}
    };
    Consumer<Observation> totals =
        unit -> {
          double[] next = rows[row[0]++];
          unit.time(((long) next[0]) * DAY)
              .arm("ABC".substring((int) next[1], (int) next[1] + 1))
              .trials(next[2])
              .value(next[3]);
        };
    assertThat(stories(all(THREE_ARMS.trials(), 0, rows.length, totals)))
        .containsExactly("C REJECT DOWN", "B REJECT UP");
  }

  /** The treatments' share rises while the baseline falls, so their plain means are the lower. */
  @Test
  void underARampEveryArmsMeanShowsItsLift() {
    RandomGenerator random = new SplittableRandom(12);
    int[] seen = {0};
    Consumer<Observation> units =
        unit -> {
          boolean early = seen[0]++ < 8000;
          double share = early ? 0.02 : 1.0 / 3;
          int arm = (int) Math.max(0, 3 - (1 - random.nextDouble()) / share);
          unit.arm("ABC".substring(arm, arm + 1))
              .split(1 - 2 * share, share, share)
              .value(Streams.coin(random, (early ? 0.5 : 0.2) * (arm == 0 ? 1 : 1.15)));
        };
    List<Result> results =
        all(AbTest.ofArms("A", List.of("A", "B", "C")).movingSplit().cap(1), 0, 100_000, units);
    assertThat(stories(results)).containsExactlyInAnyOrder("B REJECT UP", "C REJECT UP");
    for (Result result : results) {
      double control = result.arms().get(0).mean().orElseThrow();
      assertThat(control).isBetween(0.2, 0.5);
      assertThat(result.arms().subList(1, 3)).allMatch(arm -> arm.mean().orElseThrow() > control);
    }
  }

  @Test
  void anArmThatHasDecidedKeepsItsMeanAsTheBaselineRises() {
    RandomGenerator random = new SplittableRandom(14);
    int[] seen = {0};
    Consumer<Observation> units =
        unit -> {
          int arm = random.nextInt(3);
          unit.arm("ABC".substring(arm, arm + 1))
              .split(1, 1, 1)
              .value(Streams.coin(random, seen[0]++ > 1500 ? 0.9 : arm == 2 ? 0.8 : 0.5));
        };
    List<Result> results =
        all(AbTest.ofArms("A", List.of("A", "B", "C")).movingSplit().cap(1), 0, 10_000, units);
    assertThat(results.get(1).arms().get(2).mean()).isEqualTo(results.get(0).arms().get(2).mean());
  }

  private static Result onePeriod(AbTest test, long seed, double units, double inA, double inB) {
    int[] row = {0};
    return all(
            test.trials(),
            seed,
            2,
            unit ->
                unit.time(0)
                    .arm(row[0] == 0 ? "A" : "B")
                    .trials(units)
                    .value(row[0]++ == 0 ? inA : inB))
        .get(0);
  }

  /** Each pair of counts of failures is 10 standard errors apart. */
  @ParameterizedTest
  @CsvSource({"2000, 600, 900", "80000, 800, 1250", "20000000, 1000, 1500", "1e10, 40000, 42900"})
  void successesAndFailuresDecideAlikeInTheFirstPeriod(double units, double inA, double inB) {
    for (long seed = 0; seed < 10; seed++) {
      for (double mde : new double[] {0.1, Math.max(1e-6, (inB - inA) / units)}) {
        assertThat(
                stories(
                    List.of(
                        onePeriod(splitAt(0.5), seed, units, inA, inB),
                        onePeriod(splitAt(0.5).mde(mde), seed, units, units - inA, units - inB))))
            .containsExactly("B REJECT UP", "B REJECT DOWN");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.02, 0.5, 0.97})
  void theDrawsOfAFirstPeriodLeaveItsMeanEvidenceAtOne(double chance) {
    RandomGenerator random = new SplittableRandom(13);
    int runs = 4000;
    double sum = 0;
    double squares = 0;
    for (int run = 0; run < runs; run++) {
      double[] ones = new double[2];
      for (int unit = 0; unit < 200; unit++) {
        ones[unit % 2] += Streams.coin(random, chance);
      }
      double e = onePeriod(splitAt(0.5), run, 100, ones[0], ones[1]).eValue().orElseThrow();
      sum += e;
      squares += e * e;
    }
    assertThat(sum / runs)
        .isLessThan(1 + 4 * Math.sqrt((squares / runs - Math.pow(sum / runs, 2)) / runs));
  }

  /** No e-value can pass the likelihood ratio of the best fit, whose log is about z² / 2. */
  @Test
  void aRejectionOnTotalsGivesTheEvidenceThatThereIs() {
    Result modest = onePeriod(splitAt(0.5), 0, 50_000, 5000, 5800);
    Result huge = onePeriod(splitAt(0.5), 0, 50_000, 5000, 15_000);
    double z = 800 / Math.sqrt(2 * 50_000 * 0.108 * 0.892);
    assertThat(modest.logEValue().orElseThrow()).isBetween(z * z / 3, z * z / 2);
    assertThat(modest.pValue().orElseThrow() * modest.eValue().orElseThrow())
        .isCloseTo(1, within(1e-9));
    assertThat(huge.logEValue().orElseThrow()).isGreaterThan(1000);
    assertThat(huge.pValue()).hasValue(0);
    assertThat(huge.direction()).hasValue(Direction.UP);
  }
}
