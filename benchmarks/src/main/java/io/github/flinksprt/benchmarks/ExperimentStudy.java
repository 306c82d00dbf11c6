package io.github.flinksprt.benchmarks;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.AbTest;
import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.benchmarks.Runner.Data;
import io.github.flinksprt.internal.Checks;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/** Measures the error rates, coverage and sample sizes of the A/B test. */
final class ExperimentStudy {
  private static final double ALPHA = 0.05;
  private static final double BETA = 0.2;

  /**
   * What the release of state format 1 needed at a lift of mde, by conversion rate. It is the
   * target to stay near.
   */
  private static final Map<Double, Double> FORMAT_1_UNITS = Map.of(0.1, 28_972.0, 0.45, 3716.0);

  private final Findings findings = new Findings();
  private final int runs;

  private ExperimentStudy(double effort) {
    runs = (int) (2000 * effort);
  }

  /** With an effort of 1 for the figures in the manual, and less for a quick check. */
  static Findings measure(double effort) {
    ExperimentStudy study = new ExperimentStudy(effort);
    study.errors();
    study.sampleSizes();
    study.caps();
    study.covariates();
    return study.findings;
  }

  /** Whether an event contradicts itself. Both directions must be tested. */
  private static boolean contradicts(Result result) {
    double lower = result.lower().orElse(Double.NEGATIVE_INFINITY);
    double upper = result.upper().orElse(Double.POSITIVE_INFINITY);
    boolean rejects = result.type() == Result.Type.REJECT;
    double estimate = result.estimate().orElse(Double.NaN);
    return (lower > 0 || upper < 0) != rejects
        || (result.pValue().orElseThrow() <= ALPHA) != rejects
        || estimate < lower
        || estimate > upper
        || Math.abs(
                result.arms().get(1).mean().orElse(Double.NaN)
                        / result.arms().get(0).mean().orElse(Double.NaN)
                    - 1
                    - estimate)
            > 1e-9;
  }

  private void errors() {
    findings.table(
        "Error rates at alpha 0.05 and beta 0.2",
        "metric",
        "mde",
        "observations",
        "A/A rejects",
        "wrong direction at mde/10",
        "futility at mde",
        "interval ever misses mde");
    AtomicLong contradictions = new AtomicLong();
    for (AbScenario s : AbScenario.ALL) {
      int some = Math.max(40, runs / 2);
      Runner plain = new Runner(s.test());
      Estimate rejects = plain.rate(some, s.length(), s.data(0), Result.Type.REJECT);
      Estimate wrong =
          Estimate.of(
              some,
              seed -> {
                Result result = plain.first(seed, s.length(), s.data(s.mde() / 10).get());
                return result.type() == Result.Type.REJECT
                        && result.direction().orElseThrow() == Result.Direction.DOWN
                    ? 1
                    : 0;
              });
      Estimate futility =
          new Runner(s.bounded().beta(BETA).direction(AbTest.Effect.INCREASE))
              .rate(some, s.length(), s.data(s.mde()), Result.Type.FUTILITY);
      Runner watched = new Runner(s.test().progressEvery(Math.max(2, s.length() / 100)));
      Predicate<Result> misses =
          result -> {
            contradictions.addAndGet(contradicts(result) ? 1 : 0);
            return result.lower().orElse(-1) > s.mde() || result.upper().orElse(s.mde()) < s.mde();
          };
      Estimate missed =
          Estimate.of(
              some,
              seed ->
                  misses.test(watched.until(seed, s.length(), s.data(s.mde()).get(), misses))
                      ? 1
                      : 0);
      findings.row(s.name(), s.mde(), s.length(), rejects, wrong, futility, missed);
      findings.expect(
          keeps(rejects, ALPHA, some)
              && keeps(wrong, ALPHA / 2, some)
              && keeps(futility, BETA, some)
              && keeps(missed, ALPHA, some),
          s.name() + " exceeds an error level");
    }
    findings.expect(contradictions.get() == 0, contradictions + " events contradict themselves");
  }

  private static boolean keeps(Estimate rate, double level, int runs) {
    return rate.mean() <= level + 4 * Math.sqrt(level * (1 - level) / runs);
  }

  /** A run that ends for its split, as one in a thousand may, is left out. */
  private Estimate units(AbTest test, Supplier<Data> data, int count) {
    Runner runner = new Runner(test);
    return Estimate.of(
        count,
        seed -> {
          Result result = runner.first(seed, Long.MAX_VALUE, data.get());
          return result.type() == Result.Type.INCONCLUSIVE ? Double.NaN : (double) result.n();
        });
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
      for (double lift : new double[] {0.05, 0.1, 0.2, 1}) {
        AbScenario scenario = AbScenario.conversions(rate);
        int count = lift == 0.1 ? 2 * runs : runs / 2;
        Estimate ours = units(scenario.test(), scenario.data(lift), count);
        Estimate theirs =
            Estimate.of(count, seed -> asymptoticSampleSize(seed, scenario.data(lift).get()));
        findings.row(rate, lift, ours, theirs, ours.over(theirs));
        findings.expect(
            lift != 0.1
                || ours.mean() - 4 * ours.error() <= 1.1 * requireNonNull(FORMAT_1_UNITS.get(rate)),
            "needs " + ours + " units at " + rate);
      }
    }
  }

  private void caps() {
    findings.table(
        "Mean units until rejection with and without a cap, at a lift of mde either way",
        "metric",
        "lift",
        "without",
        "cap",
        "with");
    for (AbScenario s : AbScenario.shapes()) {
      for (double lift : new double[] {s.mde(), -s.mde()}) {
        findings.row(
            s.name(),
            lift,
            units(s.test(), s.data(lift), runs / 8),
            s.cap(),
            units(s.bounded(), s.data(lift), runs / 8));
      }
    }
  }

  private void covariates() {
    findings.table(
        "Mean units with a covariate over those without, at a lift of mde",
        "covariate",
        "measured",
        "target");
    for (boolean capped : new boolean[] {false, true}) {
      for (double correlation : new double[] {0.7, 0}) {
        AbScenario s = AbScenario.withCovariate(correlation);
        AbTest without = AbScenario.evenTest(s.mde());
        findings.atMost(
            "correlation " + Checks.show(correlation) + (capped ? ", capped" : ""),
            units(capped ? s.bounded() : s.test(), s.data(s.mde()), runs)
                .over(units(capped ? without.cap(s.cap()) : without, s.data(s.mde()), runs)),
            // Without a cap, values this light are held back by the limit on the stakes.
            correlation > 0 && capped ? 0.6 : 1.05);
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
