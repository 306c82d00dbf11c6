package io.github.flinksprt.benchmarks;

import io.github.flinksprt.AbTest;
import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.benchmarks.Runner.Data;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;

/** Measures the error rates, coverage and sample sizes of the A/B test. */
final class ExperimentStudy {
  private static final double ALPHA = 0.05;

  private final Findings findings = new Findings();
  private final int runs;

  /** A unit's value, when its arm multiplies the mean by {@code factor}. */
  private interface Metric {
    double draw(RandomGenerator random, long index, double factor);
  }

  private record Scenario(String name, double share, Metric metric, int units, double cap) {
    AbTest test() {
      return AbTest.of("A", Map.of("A", 1 - share, "B", share)).mde(0.1);
    }

    Data data(double lift) {
      return (random, index, observation) -> {
        boolean treated = random.nextDouble() < share;
        observation
            .arm(treated ? "B" : "A")
            .value(metric.draw(random, index, treated ? 1 + lift : 1));
      };
    }
  }

  private static Metric conversions(double rate) {
    return (random, index, factor) -> random.nextDouble() < rate * factor ? 1 : 0;
  }

  private static final Metric REVENUE =
      (random, index, factor) ->
          random.nextDouble() < 0.05 * factor ? Math.exp(random.nextGaussian(3, 1)) : 0;

  private static final List<Scenario> SCENARIOS =
      List.of(
          new Scenario("conversions at 0.1%", 0.5, conversions(0.001), 400_000, 0),
          new Scenario("conversions at 45%", 0.5, conversions(0.45), 20_000, 0),
          new Scenario("log-normal revenue, 95% zeros", 0.5, REVENUE, 100_000, 200),
          new Scenario("the same, split 95/5", 0.05, REVENUE, 100_000, 200),
          new Scenario("conversions at 10%, split 95/5", 0.05, conversions(0.1), 100_000, 0),
          new Scenario(
              "10% that triples in mid-run",
              0.5,
              (random, index, factor) ->
                  conversions(index < 10_000 ? 0.1 : 0.3).draw(random, index, factor),
              20_000,
              0));

  private ExperimentStudy(double effort) {
    runs = (int) (2000 * effort);
  }

  /** With an effort of 1 for the figures in the manual, and less for a quick check. */
  static Findings measure(double effort) {
    ExperimentStudy experiments = new ExperimentStudy(effort);
    experiments.errors();
    experiments.sampleSizes();
    return experiments.findings;
  }

  private void errors() {
    findings.table(
        "Error rates at alpha 0.05, beta 0.2 and mde 0.1",
        "metric",
        "units",
        "A/A rejects",
        "futility at a lift of mde",
        "interval ever misses");
    for (Scenario s : SCENARIOS) {
      Estimate rejects = new Runner(s.test()).rate(runs, s.units, s.data(0), Result.Type.REJECT);
      AbTest futile =
          (s.cap > 0 ? s.test().cap(s.cap) : s.test()).beta(0.2).direction(AbTest.Effect.INCREASE);
      Estimate futility = new Runner(futile).rate(runs, s.units, s.data(0.1), Result.Type.FUTILITY);
      Runner watched = new Runner(s.test().progressEvery(s.units / 200));
      Predicate<Result> misses =
          result -> result.lower().orElse(-1) > 0.1 || result.upper().orElse(1) < 0.1;
      Estimate missed =
          Estimate.of(
              runs, seed -> misses.test(watched.until(seed, s.units, s.data(0.1), misses)) ? 1 : 0);
      findings.row(s.name, s.units, rejects, futility, missed);
      findings.expect(
          keeps(rejects, ALPHA) && keeps(futility, 0.2) && keeps(missed, ALPHA),
          s.name + " exceeds an error level");
    }
  }

  private boolean keeps(Estimate rate, double level) {
    return rate.mean() <= level + 4 * Math.sqrt(level * (1 - level) / runs);
  }

  private void sampleSizes() {
    findings.table(
        "Mean units until rejection, at mde 0.1",
        "conversion",
        "true lift",
        "flink-sprt",
        "asymptotic sequence",
        "ratio");
    for (double rate : new double[] {0.1, 0.45}) {
      for (double lift : new double[] {0.05, 0.1, 0.2}) {
        Scenario scenario = new Scenario("", 0.5, conversions(rate), 0, 0);
        Estimate ours = new Runner(scenario.test()).sampleSize(runs, scenario.data(lift));
        Estimate theirs =
            Estimate.of(runs, seed -> asymptoticSampleSize(seed, scenario.data(lift)));
        Estimate ratio = ours.over(theirs);
        findings.row(rate, lift, ours, theirs, ratio);
        findings.expect(
            lift != 0.1 || ratio.mean() - 4 * ratio.error() < 1,
            "needs " + ratio + " times the samples at " + rate);
      }
    }
  }

  /**
   * The confidence sequence that GrowthBook uses by default, on the difference of the rates. It is
   * first read once each arm has 25 conversions, since its standard error means nothing before.
   */
  private static double asymptoticSampleSize(int seed, Data data) {
    double r = (-2 * Math.log(ALPHA) + Math.log(1 - 2 * Math.log(ALPHA))) / 5000;
    RandomGenerator random = new SplittableRandom(seed);
    Observation observation = new Observation();
    double[] units = new double[2];
    double[] converted = new double[2];
    for (long n = 1; ; n++) {
      data.draw(random, n - 1, observation);
      int arm = Objects.equals(observation.arm(), "B") ? 1 : 0;
      units[arm]++;
      converted[arm] += observation.value();
      double a = converted[0] / units[0];
      double b = converted[1] / units[1];
      double variance = a * (1 - a) / units[0] + b * (1 - b) / units[1];
      double nr = (double) n * r;
      if (Math.min(converted[0], converted[1]) >= 25
          && (b - a) * (b - a)
              > variance * 2 * (nr + 1) / nr * Math.log(Math.sqrt(nr + 1) / ALPHA)) {
        return (double) n;
      }
    }
  }
}
