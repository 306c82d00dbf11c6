package io.github.flinksprt.benchmarks;

import io.github.flinksprt.monitors.text.Text;
import java.math.BigDecimal;
import java.math.MathContext;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/** Lists each measured speed with its baseline, and checks their ratio against a target. */
final class SpeedTable {
  final Findings findings = new Findings();

  SpeedTable() {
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

  /** The ratio is the median over the runs, with their range. */
  void throughput(String what, Rate rate, Rate baseline, double target) {
    row(what, rate, baseline, "at least " + round(target));
    double median = rate.over(baseline).getPercentile(50);
    findings.expect(median >= target, what + ": " + round(median));
  }

  /** A ratio that has no target. */
  void beside(String what, Rate rate, Rate baseline) {
    row(what, rate, baseline, "");
  }

  private void row(String what, Rate rate, Rate baseline, String target) {
    DescriptiveStatistics ratios = rate.over(baseline);
    findings.row(
        what,
        round(rate.perSecond()) + "/s",
        round(baseline.perSecond()) + "/s",
        round(ratios.getPercentile(50))
            + " ("
            + round(ratios.getMin())
            + " to "
            + round(ratios.getMax())
            + ", "
            + ratios.getN()
            + " runs)",
        target);
  }

  void note(String what, String measured) {
    findings.row(what, measured, "", "", "");
  }
}
