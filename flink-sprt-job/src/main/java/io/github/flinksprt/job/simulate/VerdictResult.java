package io.github.flinksprt.job.simulate;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * All that was simulated for one whole experiment.
 *
 * @param setting null if no data could be drawn; the notes then say why
 * @param assumed sentences on the data that was drawn
 */
record VerdictResult(
    String monitor,
    VerdictRun.@Nullable Setting setting,
    List<String> assumed,
    List<Row> rows,
    List<String> notes) {
  /**
   * The runs under one truth.
   *
   * @param scale the real units for which a drawn one stands
   * @param horizon the real units after which a run is cut off
   */
  record Row(String truth, double scale, long horizon, List<VerdictRun.Outcome> runs) {
    double rate(String verdict) {
      return (double) runs.stream().filter(run -> run.verdict().equals(verdict)).count()
          / runs.size();
    }

    /** The standard error of a rate. It is not 0 just because a few runs have all ended alike. */
    double error(double rate) {
      double likely = (rate * runs.size() + 1) / (runs.size() + 2);
      return Math.sqrt(likely * (1 - likely) / runs.size());
    }

    /** By when that share of the runs has a verdict, or NaN if too many were cut off. */
    double days(double share) {
      return percentile(VerdictRun.Outcome::days, share);
    }

    double units(double share) {
      return percentile(run -> (double) run.units(), share);
    }

    private double percentile(ToDoubleFunction<VerdictRun.Outcome> size, double share) {
      return MethodSummary.percentile(
          runs.stream()
              .mapToDouble(
                  run ->
                      run.verdict().equals(VerdictRun.OPEN) ? Double.NaN : size.applyAsDouble(run))
              .sorted()
              .toArray(),
          share);
    }
  }
}
