package io.github.flinksprt.benchmarks;

import java.util.Arrays;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/** A Monte Carlo mean and its standard error. */
record Estimate(double mean, double error) {
  /** Runs are seeded by their number, so the result does not depend on the threads. */
  static Estimate of(int runs, IntToDoubleFunction run) {
    return of(IntStream.range(0, runs).parallel().mapToDouble(run).toArray());
  }

  /** NaN marks a run that does not count. */
  static Estimate of(double[] values) {
    SummaryStatistics summary = new SummaryStatistics();
    Arrays.stream(values).filter(value -> !Double.isNaN(value)).forEach(summary::addValue);
    return new Estimate(
        summary.getMean(), summary.getStandardDeviation() / Math.sqrt((double) summary.getN()));
  }

  /** The ratio to an independent estimate. */
  Estimate over(Estimate other) {
    double ratio = mean / other.mean;
    return new Estimate(ratio, ratio * Math.hypot(error / mean, other.error / other.mean));
  }

  @Override
  public String toString() {
    int places = error == 0 ? 3 : (int) Math.max(0, Math.ceil(-Math.log10(error)));
    return String.format(Locale.ROOT, "%." + places + "f ± %." + places + "f", mean, error);
  }
}
