package io.github.flinksprt.benchmarks;

import io.github.flinksprt.job.io.Text;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/** The table of speed. */
final class Ratios {
  final Findings findings = new Findings();

  Ratios() {
    findings.table("Speed", "what", "measured", "baseline", "ratio", "target");
  }

  static String round(double value) {
    return value >= 1000
        ? Text.count(new BigDecimal(value, new MathContext(3)).longValue())
        : new BigDecimal(value, new MathContext(value < 1 ? 2 : 3))
            .stripTrailingZeros()
            .toPlainString();
  }

  void atLeast(String what, String measured, String baseline, double ratio, double target) {
    findings.row(what, measured, baseline, round(ratio), "at least " + round(target));
    findings.expect(ratio >= target, what + ": " + round(ratio));
  }

  void atMost(String what, String measured, String baseline, double ratio, double target) {
    findings.row(what, measured, baseline, round(ratio), "at most " + round(target));
    findings.expect(ratio <= target, what + ": " + round(ratio));
  }

  void throughput(String what, double rate, double baseline, double target) {
    atLeast(what, round(rate) + "/s", round(baseline) + "/s", rate / baseline, target);
  }

  void note(String what, String measured) {
    findings.row(what, measured, "", "", "");
  }

  /**
   * The median of each job's rates. The jobs take turns, so a slow spell of the machine hits them
   * alike.
   */
  static double[] medians(int rounds, List<Callable<Double>> jobs) throws Exception {
    double[][] rates = new double[jobs.size()][rounds];
    for (int round = 0; round < rounds; round++) {
      for (int job = 0; job < jobs.size(); job++) {
        System.gc();
        rates[job][round] = jobs.get(job).call();
      }
    }
    return Arrays.stream(rates).mapToDouble(new Median()::evaluate).toArray();
  }
}
