package io.github.flinksprt.benchmarks;

import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Method;
import io.github.flinksprt.Sprt;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/**
 * How long the optimal test takes to solve and certify its thresholds, over the range of hypotheses
 * and levels that it is meant for.
 */
final class SolverSpeed {
  private SolverSpeed() {}

  static void measure(SpeedTable ratios) {
    List<Sprt> tests = new ArrayList<>();
    for (double delta : new double[] {0.3, 0.01, 0.03, 0.1, 1, 2, 5}) {
      tests.addAll(
          List.of(
              Sprt.gaussian(0, delta, 1),
              Sprt.exponential(1, 1 + delta),
              Sprt.exponential(1 + delta, 1),
              Sprt.variance(1, 1 + delta, 0),
              Sprt.variance(1 + delta, 1, 0)));
      for (double rate : new double[] {1e-4, 0.01, 0.1}) {
        tests.add(Sprt.bernoulli(rate, rate * (1 + delta)).randomize());
      }
      for (double mean : new double[] {1e-4, 1, 20, 1e4}) {
        tests.add(Sprt.poisson(mean, mean + delta * Math.sqrt(mean)).randomize());
      }
    }
    DescriptiveStatistics seconds = new DescriptiveStatistics();
    for (Sprt test : tests) {
      for (double alpha : new double[] {0.05, 1e-3, 1e-9}) {
        long start = System.nanoTime();
        Evaluator.of(test.alpha(alpha).beta(0.2).method(Method.OPTIMAL));
        seconds.addValue((double) (System.nanoTime() - start) / 1e9);
      }
    }
    ratios.note(
        "solving " + seconds.getN() + " optimal tests",
        "the first "
            + SpeedTable.round(seconds.getElement(0))
            + " s, median "
            + SpeedTable.round(seconds.getPercentile(50))
            + " s, most "
            + SpeedTable.round(seconds.getMax())
            + " s");
    ratios.findings.expect(seconds.getMax() < 1, "solving an optimal test takes over a second");
  }
}
