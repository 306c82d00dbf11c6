package io.github.flinksprt.job.simulate;

import io.github.flinksprt.Method;
import io.github.flinksprt.Result;
import io.github.flinksprt.monitors.kinds.Truth;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * The sample sizes and decision rates of one method under one true value of the parameter. A run
 * that is still open counts with the horizon in the mean, and a percentile that lies among such
 * runs is NaN.
 */
record MethodSummary(
    Truth truth,
    Method method,
    int runs,
    double mean,
    double meanError,
    double median,
    double p90,
    double reject,
    double futility,
    double open) {
  /** One run. Its type is {@code UNDECIDED} if it was open at the horizon. */
  record Run(long n, Result.Type type) {}

  static MethodSummary of(Truth truth, Method method, List<Run> runs) {
    double mean = runs.stream().mapToLong(Run::n).average().orElse(Double.NaN);
    double squares = runs.stream().mapToDouble(run -> Math.pow((double) run.n - mean, 2)).sum();
    double[] sizes =
        runs.stream()
            .mapToDouble(run -> run.type == Result.Type.UNDECIDED ? Double.NaN : (double) run.n)
            .sorted()
            .toArray();
    ToDoubleFunction<Result.Type> share =
        type -> (double) runs.stream().filter(run -> run.type == type).count() / runs.size();
    return new MethodSummary(
        truth,
        method,
        runs.size(),
        mean,
        Math.sqrt(squares / (runs.size() - 1) / runs.size()),
        percentile(sizes, 0.5),
        percentile(sizes, 0.9),
        share.applyAsDouble(Result.Type.REJECT) + share.applyAsDouble(Result.Type.ALARM),
        share.applyAsDouble(Result.Type.FUTILITY),
        share.applyAsDouble(Result.Type.UNDECIDED));
  }

  static double percentile(double[] sorted, double share) {
    return sorted.length == 0 ? Double.NaN : sorted[(int) Math.ceil(share * sorted.length) - 1];
  }

  /** The standard error of one of its rates. */
  double error(double rate) {
    return Math.sqrt(rate * (1 - rate) / runs);
  }
}
