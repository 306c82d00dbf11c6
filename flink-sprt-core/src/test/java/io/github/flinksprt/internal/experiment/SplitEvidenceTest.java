package io.github.flinksprt.internal.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksprt.internal.kernel.Split;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SplitEvidenceTest {
  /**
   * Under a fixed split the evidence depends on the counts alone, so totals must give what single
   * units do.
   */
  @Test
  void totalsGiveTheEvidenceOfTheirUnits() {
    SplitEvidence evidence =
        new SplitEvidence(0, new Assignment(new Split(Map.of("A", 9, "B", 1)), true, false));
    double[] shares = {0.9, 0.1};
    double[] byUnit = new double[evidence.end()];
    evidence.start(byUnit);
    double[] byTotals = byUnit.clone();
    for (double[] period : new double[][] {{3, 0}, {900, 130}, {45_000, 5200}}) {
      evidence.add(byTotals, period, shares);
      // The arms take turns, so that no capital meets its floor on the way.
      for (int unit = 0; unit < period[0]; unit++) {
        evidence.add(byUnit, 0, shares, true);
        if ((long) ((unit + 1) * period[1] / period[0]) > (long) (unit * period[1] / period[0])) {
          evidence.add(byUnit, 1, shares, true);
        }
      }
      assertThat(evidence.eValue(byTotals) / evidence.eValue(byUnit)).isCloseTo(1, within(1e-6));
    }
  }
}
