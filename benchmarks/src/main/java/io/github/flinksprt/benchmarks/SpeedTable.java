package io.github.flinksprt.benchmarks;

import io.github.flinksprt.monitors.text.Text;
import java.math.BigDecimal;
import java.math.MathContext;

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

  void throughput(String what, double rate, double baseline, double target) {
    atLeast(what, round(rate) + "/s", round(baseline) + "/s", rate / baseline, target);
  }

  /** A ratio that has no target. */
  void beside(String what, double rate, double baseline) {
    findings.row(what, round(rate) + "/s", round(baseline) + "/s", round(rate / baseline), "");
  }

  void note(String what, String measured) {
    findings.row(what, measured, "", "", "");
  }
}
