package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import java.util.Arrays;

/**
 * Keeps what a martingale's alarm says of itself: the value that was seen, what was expected, and
 * when the change began. It has no part in the evidence.
 */
final class AlarmExplainer {
  // The highest and the lowest observation since the onset, each with its expected value.
  private static final int HIGH = Onset.CELLS;
  private static final int HIGH_BASE = HIGH + 1;
  private static final int LOW = HIGH_BASE + 1;
  private static final int LOW_BASE = LOW + 1;
  private static final int CELLS = LOW_BASE + 1;

  private static final double LOG_2 = Math.log(2);

  private final Bet bet;
  private final int at;
  private final boolean outliers;
  private final Onset onset;

  // The last observation, and the part of its expected value that is known before its score.
  private double value;
  private double base;

  AlarmExplainer(Bet bet, int first) {
    this.bet = bet;
    this.at = first;
    this.outliers = bet.seeksOutliers();
    this.onset = new Onset(first, 0, 0.5);
  }

  /** The index after its last cell. */
  int end() {
    return at + CELLS;
  }

  void clear(double[] cells) {
    Arrays.fill(cells, at, end(), 0);
  }

  /** Starts from so much evidence, in logs, of observations that it has not seen. */
  void assumeEvidence(double[] cells, double evidence) {
    onset.assume(cells, evidence);
  }

  /** Takes an observation after the bet has scored it. */
  void add(double[] cells, Observation observation, double factor) {
    value = bet.reportedValue(observation);
    base = bet.baseline(observation);
    onset.add(cells, roughLog(factor));
    boolean first = onset.isStart(cells, outliers);
    if (first || value - base > cells[at + HIGH] - cells[at + HIGH_BASE]) {
      cells[at + HIGH] = value;
      cells[at + HIGH_BASE] = base;
    }
    if (first || value - base < cells[at + LOW] - cells[at + LOW_BASE]) {
      cells[at + LOW] = value;
      cells[at + LOW_BASE] = base;
    }
  }

  /**
   * The log of a factor, within 1% near 1 and 0.01 elsewhere, and with the right sign. The rule has
   * no other use for a log, which would cost a fifth of a step.
   */
  private static double roughLog(double factor) {
    double bounded = Math.max(1e-300, Math.min(1e300, factor));
    int exponent = Math.getExponent(bounded * Math.sqrt(2));
    double rest = bounded * Double.longBitsToDouble((1023L - exponent) << 52);
    return exponent * LOG_2 + 2 * (rest - 1) / (rest + 1);
  }

  /**
   * Whether any recent stretch of observations favours a change. If not, the statistic has only
   * counted its stakes.
   */
  boolean hasEvidence(double[] cells) {
    return onset.hasEvidence(cells);
  }

  /**
   * Adds the explanation. The value is the last one, unless that does not show the change: the last
   * step to a threshold can be a small one, even against the direction. Then, and always for an
   * outlier, it is the furthest since the onset.
   */
  void describe(double[] cells, ResultFields fields) {
    double centre = bet.centre(cells, value - base);
    fields.value = value;
    fields.expected = base + centre;
    fields.since = onset.since(cells);
    if (Double.isNaN(fields.expected)) {
      return;
    }
    if (outliers) {
      fields.direction =
          Family.GAUSSIAN.direction(
              cells[at + HIGH] - cells[at + HIGH_BASE] - centre
                  >= centre - (cells[at + LOW] - cells[at + LOW_BASE]));
    }
    boolean up = fields.direction == Result.Direction.UP;
    boolean against =
        up
            ? value <= fields.expected
            : fields.direction == Result.Direction.DOWN && value >= fields.expected;
    if (outliers || against) {
      fields.value = cells[at + (up ? HIGH : LOW)];
      fields.expected = cells[at + (up ? HIGH_BASE : LOW_BASE)] + centre;
    }
  }
}
