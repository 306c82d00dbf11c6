package io.github.flinksprt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksprt.internal.optimal.OptimalPlan;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.IntegerDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class OptimalTest {
  private static Sprt optimal(Sprt test, double alpha, double beta) {
    return test.alpha(alpha).beta(beta).method(Method.OPTIMAL);
  }

  /** The rows were solved by Nystrom's method with 600 Gauss-Legendre nodes. */
  @ParameterizedTest
  @CsvFileSource(resources = "/optimal-gaussian.csv", numLinesToSkip = 1)
  void meetsTheReference(
      double delta,
      double alpha,
      double beta,
      double lower,
      double upper,
      double underH0,
      double underH1) {
    OptimalPlan plan = optimal(Sprt.gaussian(5, 5 - 2 * delta, 2), alpha, beta).plan();
    // A certified threshold may lie only on the wide side, beyond the table's rounding.
    assertThat(plan.lower()).isBetween(lower - 1e-4, lower + 1e-6);
    assertThat(plan.upper()).isBetween(upper - 1e-6, upper + 1e-4);
    assertThat(plan.meanSampleSize(false)).isCloseTo(underH0, within(1e-3 * underH0));
    assertThat(plan.meanSampleSize(true)).isCloseTo(underH1, within(1e-3 * underH1));
  }

  /**
   * Feeds the test itself every count at every step, and adds up the chances by Commons Math's
   * distributions. Paths with one sum share a state. Returns the chance of a rejection, that of a
   * futility stop and the mean sample size.
   */
  private static double[] enumerate(Evaluator evaluator, long seed, IntegerDistribution law) {
    double[] totals = new double[3];
    Map<Integer, TestState> states = Map.of(0, evaluator.start(seed));
    Map<Integer, Double> chances = Map.of(0, 1.0);
    int most =
        Math.min(law.getSupportUpperBound(), law.inverseCumulativeProbability(1 - 1e-14) + 3);
    double[] masses = IntStream.rangeClosed(0, most).mapToDouble(law::probability).toArray();
    while (chances.values().stream().mapToDouble(chance -> chance).sum() > 1e-10) {
      Map<Integer, TestState> nextStates = new HashMap<>();
      Map<Integer, Double> nextChances = new HashMap<>();
      for (int sum : states.keySet()) {
        totals[2] += chances.get(sum);
        for (int x = 0; x <= most; x++) {
          TestState state = states.get(sum).copy();
          double chance = chances.get(sum) * masses[x];
          if (evaluator.observe(state, x)) {
            totals[evaluator.results(state).get(0).type() == Result.Type.REJECT ? 0 : 1] += chance;
          } else {
            nextStates.put(sum + x, state);
            nextChances.merge(sum + x, chance, Double::sum);
          }
        }
      }
      states = nextStates;
      chances = nextChances;
    }
    return totals;
  }

  private static IntegerDistribution law(boolean poisson, double mean) {
    return poisson ? new PoissonDistribution(mean) : new BinomialDistribution(1, mean);
  }

  private static Sprt counts(boolean poisson, double h0, double h1) {
    return poisson ? Sprt.poisson(h0, h1) : Sprt.bernoulli(h0, h1);
  }

  @ParameterizedTest
  @CsvSource({
    "false, 0.3, 0.7, 0.05, 0.2, 0.5",
    "false, 0.3, 0.55, 0.05, 0.2, 0.9",
    "false, 0.99, 0.96, 0.01, 0.1, 0.98",
    "false, 0.1, 0.9, 0.05, 0.2, 0.1",
    "false, 0.002, 0.001, 0.05, 0.05, 0.98",
    "false, 0.5, 0.55, 1e-6, 0.1, 0.98",
    "true, 2, 3, 0.05, 0.2, 0.9",
    "true, 3, 2, 1e-9, 0.01, 0.9",
    "true, 0.01, 0.03, 0.05, 0.2, 0.98",
    "true, 1, 1.1, 0.05, 0.2, 0.98",
    "true, 100, 105, 0.05, 0.2, 0.98",
    "false, 0.02, 0.016, 1e-4, 0.9, 0.5"
  })
  void anExactSumFindsBothErrorsWithinTheirLevels(
      boolean poisson, double h0, double h1, double alpha, double beta, double used) {
    Sprt test = optimal(counts(poisson, h0, h1), alpha, beta);
    double[] underH0 = enumerate(Evaluator.of(test), 0, law(poisson, h0));
    double[] underH1 = enumerate(Evaluator.of(test), 0, law(poisson, h1));
    // The sum leaves out 1e-10, which only a tiny level notices.
    assertThat(underH0[0]).isBetween(used * alpha - 1e-10, alpha);
    assertThat(underH1[1]).isBetween(used * beta, beta);
    // Only one of these plans is too fine for an exact sum, and it calls its sizes estimates.
    assertThat(test.plan().exact).isEqualTo(beta != 0.9);
    if (test.plan().exact) {
      assertThat(test.plan().meanSampleSize(false))
          .isCloseTo(underH0[2], within(5e-3 * underH0[2]));
      assertThat(test.plan().meanSampleSize(true)).isCloseTo(underH1[2], within(5e-3 * underH1[2]));
    }
  }

  @ParameterizedTest
  @CsvSource({"false, 0.3, 0.7", "false, 0.2, 0.6", "true, 1, 4"})
  void randomizeUsesAllOfBothLevels(boolean poisson, double h0, double h1) {
    Evaluator evaluator = Evaluator.of(optimal(counts(poisson, h0, h1), 0.05, 0.1).randomize());
    // A seed fixes a run's thresholds, so each pair is summed once.
    Map<List<Double>, double[]> byThresholds = new HashMap<>();
    SummaryStatistics rejections = new SummaryStatistics();
    SummaryStatistics futility = new SummaryStatistics();
    for (int seed = 0; seed < 200_000; seed++) {
      TestState state = evaluator.start(seed);
      evaluator.observe(state, 0);
      long first = seed;
      double[] errors =
          byThresholds.computeIfAbsent(
              List.of(state.cells[3], state.cells[4]),
              any ->
                  new double[] {
                    enumerate(evaluator, first, law(poisson, h0))[0],
                    enumerate(evaluator, first, law(poisson, h1))[1]
                  });
      rejections.addValue(errors[0]);
      futility.addValue(errors[1]);
    }
    assertThat(rejections.getMean()).isCloseTo(0.05, within(4 * error(rejections) + 1e-7));
    assertThat(futility.getMean()).isCloseTo(0.1, within(4 * error(futility) + 1e-7));
  }

  private static double error(SummaryStatistics values) {
    return values.getStandardDeviation() / Math.sqrt((double) values.getN());
  }

  static Stream<Catalogue.Case> cases() {
    return Catalogue.cases().stream().filter(c -> c.name().contains("optimal"));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void takesWhatItSaysAndNoMoreThanTheBoostedTest(Catalogue.Case c) {
    Evaluator optimal = Evaluator.of(c.test());
    Evaluator boosted = Evaluator.of(c.test().method(Method.BOOSTED));
    for (boolean alternative : List.of(false, true)) {
      Streams.Source source = (alternative ? c.alternatives() : c.nulls()).get(0);
      SummaryStatistics ours = new SummaryStatistics();
      SummaryStatistics saved = new SummaryStatistics();
      for (int seed = 0; seed < 20_000; seed++) {
        long n = Streams.first(optimal, source, seed, 10_000).n();
        ours.addValue((double) n);
        saved.addValue((double) (Streams.first(boosted, source, seed, 10_000).n() - n));
      }
      assertThat(ours.getMean())
          .isCloseTo(((Sprt) c.test()).plan().meanSampleSize(alternative), within(4 * error(ours)));
      assertThat(saved.getMean()).isGreaterThan(4 * error(saved));
    }
  }

  @ParameterizedTest
  @MethodSource("cases")
  void theEValueHasMeanOneAndThePValueIsValid(Catalogue.Case c) {
    Evaluator evaluator = Evaluator.of(c.test().maxSamples(5));
    SummaryStatistics evidence = new SummaryStatistics();
    int small = 0;
    int runs = 20_000;
    for (int seed = 0; seed < runs; seed++) {
      Result result = Streams.first(evaluator, c.nulls().get(0), seed, 5);
      evidence.addValue(result.eValue().orElseThrow());
      small += result.pValue().orElseThrow() <= 0.3 ? 1 : 0;
    }
    assertThat(evidence.getMean()).isBetween(0.9, 1 + 4 * error(evidence));
    assertThat((double) small / runs).isLessThan(Streams.atMost(0.3, runs));
  }

  @ParameterizedTest
  @CsvSource({"1e6, 1000001", "1e8, 100000001", "1e10, 10000000001", "1e10, 1.000001e10"})
  void largeCountsThatAreCloseNeedLittleMemory(double h0, double h1) {
    OptimalPlan plan = optimal(Sprt.poisson(h0, h1), 0.05, 0.2).plan();
    assertThat(plan.errorBound(false)).isBetween(0.045, 0.05);
    assertThat(plan.errorBound(true)).isBetween(0.18, 0.2);
  }

  @ParameterizedTest
  @CsvSource({"false, 0.001, 0.1, REJECT", "true, 0.01, 1, REJECT", "false, 0.1, 0.001, FUTILITY"})
  void aDrawNeverDecidesAgainstTheData(boolean poisson, double h0, double h1, Result.Type absurd) {
    Evaluator evaluator = Evaluator.of(optimal(counts(poisson, h0, h1), 0.05, 0.1).randomize());
    for (int seed = 0; seed < 2000; seed++) {
      TestState state = evaluator.start(seed);
      while (!evaluator.observe(state, 0)) {}
      assertThat(evaluator.results(state).get(0).type()).isNotEqualTo(absurd);
    }
  }

  @Test
  void aRunKeepsTheThresholdsThatItWasStoredWith() {
    Evaluator evaluator =
        Evaluator.of(optimal(Sprt.gaussian(0, 1, 1), 0.05, 0.2).restartAfterDecision());
    TestState state = evaluator.start(0);
    evaluator.observe(state, 0.5);
    // As another solver might have left it. Today's upper threshold is 2.19.
    state.cells[4] = 2.6;
    state = TestState.fromBytes(state.toBytes());
    assertThat(evaluator.observe(state, 3)).isFalse();
    assertThat(evaluator.observe(state, 0.7)).isTrue();
    assertThat(evaluator.observe(state, 3)).isTrue();
  }

  @Property(tries = 12, seed = "1")
  void anyOrdinaryTestIsCertified(
      @ForAll @IntRange(max = 4) int family,
      @ForAll @DoubleRange(min = -1.5, max = 1.5) double logRatio,
      @ForAll @IntRange(min = 1, max = 9) int alphaDigits,
      @ForAll @DoubleRange(min = 0.01, max = 0.4) double beta) {
    double ratio = Math.exp(logRatio + Math.copySign(0.02, logRatio));
    Sprt test =
        List.of(
                Sprt.gaussian(1, ratio, 1),
                Sprt.bernoulli(0.1, 0.1 * ratio),
                Sprt.poisson(4, 4 * ratio),
                Sprt.exponential(1, ratio),
                Sprt.variance(1, ratio, 0))
            .get(family);
    OptimalPlan plan = optimal(test, Math.pow(10, -alphaDigits), beta).plan();
    assertThat(plan.errorBound(false)).isLessThanOrEqualTo(Math.pow(10, -alphaDigits));
    assertThat(plan.errorBound(true)).isLessThanOrEqualTo(beta);
  }

  @Test
  void whatItCannotServeIsRefusedWithTheReason() {
    Sprt gaussian = Sprt.gaussian(0, 1, 1);
    Map.<String, Supplier<SequentialTest>>of(
            "needs beta", () -> gaussian.method(Method.OPTIMAL),
            "needs an SPRT with a fixed h1",
                () -> Sprt.gaussian(0, Alternative.greater(), 1).method(Method.OPTIMAL),
            "one pair of hypotheses", () -> Conformal.drift().method(Method.OPTIMAL),
            "neither a forecast nor trials",
                () -> optimal(Sprt.bernoulli(0.1, 0.2).trials(), 0.05, 0.2),
            "watches for ever", () -> gaussian.method(Method.OPTIMAL).falseAlarmEvery(100),
            "no effect on continuous", () -> optimal(gaussian, 0.05, 0.2).randomize(),
            "too close to h0. Use method boosted",
                () -> optimal(Sprt.gaussian(0, 1e-9, 1), 0.05, 0.2))
        .forEach(
            (reason, test) ->
                assertThatThrownBy(() -> Evaluator.of(test.get()))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining(reason));
  }
}
