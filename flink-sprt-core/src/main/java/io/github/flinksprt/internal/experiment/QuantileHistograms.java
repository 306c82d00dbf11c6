package io.github.flinksprt.internal.experiment;

import java.util.Arrays;

/**
 * Keeps a histogram of each of two arms, from which it gives their quantiles, asymptotic bounds on
 * the lift between them, and the outcome that is bet on: whether a value lies above the pooled
 * quantile.
 *
 * <p>The first values place the bins, which are finest at their quantile, about 0.2% wide, and grow
 * to reach a factor of 20,000 each way. If the quantile turns out to lie among coarse bins, as
 * after a cold start, the histograms begin again around it. A general sketch would not fit a fixed
 * number of cells.
 */
final class QuantileHistograms {
  private static final int BINS = 512;
  private static final int FIRST_VALUES = 50;

  /** In logs. */
  private static final double REACH = 10;

  /** The pooled quantile is worked out again after so many values. */
  private static final int REFRESH = 16;

  /** Bounds need so many values of each arm on the thinner side of the quantile. */
  private static final double FEWEST_BEYOND = 10;

  private static final int COUNT = 0;
  private static final int LOG_CENTRE = 1;
  private static final int SCALE = 2;
  private static final int BIN_WIDTH = 3;

  /** Half-way between two bins. */
  private static final int CUT = 4;

  private static final int PLANNED_EFFECT = 5;

  /** The first values, and their weights, which are negative for the control. */
  private static final int EARLY = 6;

  private static final int EARLY_WEIGHTS = EARLY + FIRST_VALUES;
  private static final int ARMS = EARLY_WEIGHTS + FIRST_VALUES;

  // The cells of each arm. Its first bin holds the zeros.
  private static final int WEIGHT = 0;
  private static final int SQUARED_WEIGHT = 1;
  private static final int HISTOGRAM = 2;
  private static final int ARM_CELLS = HISTOGRAM + BINS;

  static final int CELLS = ARMS + 2 * ARM_CELLS;

  private final int at;
  private final double share;
  private final double mde;
  private final double[] sorted = new double[FIRST_VALUES];

  QuantileHistograms(int first, double share, double mde) {
    this.at = first;
    this.share = share;
    this.mde = mde;
  }

  private int arm(boolean treated) {
    return at + ARMS + (treated ? ARM_CELLS : 0);
  }

  /** Whether the bins are placed, so that there are outcomes. */
  boolean isReady(double[] cells) {
    return cells[at + COUNT] >= FIRST_VALUES;
  }

  /** 1 above the pooled quantile of the earlier values, and 0 below it. */
  double outcome(double[] cells, double value) {
    return binOf(cells, value) > cells[at + CUT] ? 1 : 0;
  }

  /** By how much a lift of {@code mde} would change the mean outcome. */
  double plannedEffect(double[] cells) {
    return cells[at + PLANNED_EFFECT];
  }

  /**
   * {@code weight} is the other arm's chance, which makes the two histograms cover the same times
   * alike.
   */
  void add(double[] cells, double value, boolean treated, double weight) {
    double count = ++cells[at + COUNT];
    if (count > FIRST_VALUES) {
      insert(cells, value, treated, weight);
    } else {
      cells[at + EARLY + (int) count - 1] = value;
      cells[at + EARLY_WEIGHTS + (int) count - 1] = treated ? weight : -weight;
    }
    if (count == FIRST_VALUES) {
      placeBins(cells);
    }
    if (count >= FIRST_VALUES && (count - FIRST_VALUES) % REFRESH == 0) {
      refresh(cells);
    }
    // Only when the count has doubled, so that beginning again at most doubles the wait.
    if (count > FIRST_VALUES && Long.bitCount((long) count) == 1) {
      recentreIfCoarse(cells);
    }
  }

  /**
   * The counts are dropped, because the values within a coarse bin cannot be placed in finer ones.
   */
  private void recentreIfCoarse(double[] cells) {
    int bin = pooledBin(cells);
    double width = logAt(cells, bin + 1) - logAt(cells, bin);
    double finest = cells[at + SCALE] * cells[at + BIN_WIDTH];
    if (bin > 0 && width > Math.max(2 * finest, Math.log1p(mde) / 8)) {
      cells[at + LOG_CENTRE] = logAt(cells, bin + 0.5);
      cells[at + CUT] = BINS / 2.0 + 0.5;
      Arrays.fill(cells, at + ARMS, at + CELLS, 0);
    }
  }

  private void placeBins(double[] cells) {
    System.arraycopy(cells, at + EARLY, sorted, 0, FIRST_VALUES);
    Arrays.sort(sorted);
    double largest = sorted[FIRST_VALUES - 1];
    double quantile = sorted[(int) (share * FIRST_VALUES)];
    double spread = Math.log(sorted[FIRST_VALUES * 9 / 10] / sorted[FIRST_VALUES / 10]);
    cells[at + LOG_CENTRE] = Math.log(quantile > 0 ? quantile : largest > 0 ? largest : 1);
    cells[at + SCALE] = spread > 0 ? Math.max(1e-4, Math.min(0.1, spread / 8)) : 0.1;
    cells[at + BIN_WIDTH] = asinh(REACH / cells[at + SCALE]) / (BINS / 2.0);
    for (int i = 0; i < FIRST_VALUES; i++) {
      double weight = cells[at + EARLY_WEIGHTS + i];
      insert(cells, cells[at + EARLY + i], weight > 0, Math.abs(weight));
    }
  }

  private static double asinh(double x) {
    return Math.copySign(Math.log(Math.abs(x) + Math.sqrt(x * x + 1)), x);
  }

  private int binOf(double[] cells, double value) {
    return value == 0 ? 0 : (int) placeOf(cells, Math.log(value));
  }

  /** In bins, with a fraction. */
  private double placeOf(double[] cells, double log) {
    double place =
        BINS / 2.0
            + 0.5
            + asinh((log - cells[at + LOG_CENTRE]) / cells[at + SCALE]) / cells[at + BIN_WIDTH];
    return Math.max(1, Math.min(BINS - 0.5, place));
  }

  private double logAt(double[] cells, double place) {
    return cells[at + LOG_CENTRE]
        + cells[at + SCALE] * Math.sinh((place - BINS / 2.0 - 0.5) * cells[at + BIN_WIDTH]);
  }

  private void insert(double[] cells, double value, boolean treated, double weight) {
    int arm = arm(treated);
    cells[arm + WEIGHT] += weight;
    cells[arm + SQUARED_WEIGHT] += weight * weight;
    cells[arm + HISTOGRAM + binOf(cells, value)] += weight;
  }

  private double pooled(double[] cells, int bin) {
    return cells[arm(false) + HISTOGRAM + bin] + cells[arm(true) + HISTOGRAM + bin];
  }

  private double total(double[] cells) {
    return cells[arm(false) + WEIGHT] + cells[arm(true) + WEIGHT];
  }

  private int pooledBin(double[] cells) {
    double total = total(cells);
    int bin = 0;
    for (double below = pooled(cells, 0);
        below < share * total && bin < BINS - 1;
        below += pooled(cells, bin)) {
      bin++;
    }
    return bin;
  }

  private void refresh(double[] cells) {
    int bin = pooledBin(cells);
    // Tied values fill that bin. It goes to the side that puts the cut between the arms' quantiles,
    // so that the bets point the way that the quantiles do.
    double control = placeOfShare(cells, arm(false), share);
    double treatment = placeOfShare(cells, arm(true), share);
    double higher = Math.max(control, treatment);
    double lower = Math.min(control, treatment);
    cells[at + CUT] = lower < bin && higher < bin + 1 ? bin - 0.5 : bin + 0.5;
    double log = logAt(cells, bin + 0.5);
    double half = Math.log1p(mde) / 2;
    double from = placeOf(cells, log - half);
    double to = placeOf(cells, log + half);
    double near = 0;
    for (int other = (int) from; other < to; other++) {
      near += pooled(cells, other) * (Math.min(to, other + 1) - Math.max(from, other));
    }
    cells[at + PLANNED_EFFECT] = near / total(cells);
  }

  /** The place below which that share of an arm lies. */
  private double placeOfShare(double[] cells, int arm, double wanted) {
    double left = Math.max(1e-12, Math.min(1 - 1e-12, wanted)) * cells[arm + WEIGHT];
    int bin = 0;
    while (bin < BINS - 1 && left > cells[arm + HISTOGRAM + bin]) {
      left -= cells[arm + HISTOGRAM + bin++];
    }
    return bin + Math.min(0.999, left / cells[arm + HISTOGRAM + bin]);
  }

  /** Minus infinity among the zeros. */
  private double logQuantile(double[] cells, int arm, double wanted) {
    double place = placeOfShare(cells, arm, wanted);
    return place < 1 ? Double.NEGATIVE_INFINITY : logAt(cells, place);
  }

  /** NaN until the bins are placed. */
  double quantile(double[] cells, boolean treated) {
    return cells[arm(treated) + WEIGHT] > 0
        ? Math.exp(logQuantile(cells, arm(treated), share))
        : Double.NaN;
  }

  /** Unequal weights make an arm count as fewer values. */
  private static double effectiveCount(double[] cells, int arm) {
    return cells[arm + WEIGHT] * cells[arm + WEIGHT] / cells[arm + SQUARED_WEIGHT];
  }

  /** In logs, how far an arm's quantile moves when its rank moves by {@code z} standard errors. */
  private double margin(double[] cells, int arm, double z) {
    double count = effectiveCount(cells, arm);
    double further = share + z * Math.sqrt(share * (1 - share) / count) + Math.signum(z) / count;
    return further <= 0 || further >= 1
        ? Double.POSITIVE_INFINITY
        : Math.abs(logQuantile(cells, arm, further) - logQuantile(cells, arm, share));
  }

  /** The width of the bin that holds an arm's quantile, in logs. The outermost bins have no end. */
  private double resolution(double[] cells, int arm) {
    double bin = Math.floor(placeOfShare(cells, arm, share));
    return bin <= 1 || bin == BINS - 1
        ? Double.POSITIVE_INFINITY
        : logAt(cells, bin + 1) - logAt(cells, bin);
  }

  /**
   * An arm's log quantile when its rank moves that way by a margin that holds at all counts, to its
   * bin's far edge.
   */
  private double logLimit(double[] cells, int arm, double sign, double threshold) {
    double count = effectiveCount(cells, arm);
    double z = Math.sqrt(2 * Math.log(threshold * count));
    double rank = share + sign * (z * Math.sqrt(share * (1 - share) / count) + 1 / count);
    double bin = Math.floor(placeOfShare(cells, arm, rank));
    if (rank <= 0 || rank >= 1 || bin == (sign < 0 ? 1 : BINS - 1)) {
      return sign * Double.POSITIVE_INFINITY;
    }
    return bin == 0 ? Double.NEGATIVE_INFINITY : logAt(cells, bin + (sign + 1) / 2);
  }

  /**
   * A quantile of 0 has no margin in logs, so each arm is taken at its own limit. Any lift is below
   * an infinite one.
   */
  private double boundBesideZero(double[] cells, Side side, double threshold) {
    double log =
        logLimit(cells, arm(true), -side.sign, threshold)
            - logLimit(cells, arm(false), side.sign, threshold);
    return Double.isNaN(log)
        ? -side.sign * Double.POSITIVE_INFINITY
        : Math.expm1(side == Side.UP ? Math.min(log, REACH) : log);
  }

  /** Whether an arm's quantile moves by jumps, of which two may well come together. */
  private boolean isTied(double[] cells, int arm) {
    return cells[arm + HISTOGRAM + (int) placeOfShare(cells, arm, share)] / cells[arm + WEIGHT]
        > Math.sqrt(share * (1 - share) / effectiveCount(cells, arm));
  }

  /**
   * The lift that the truth lies on that side of, or infinity if the data gives none. The margins
   * of the two order statistics add in squares, with the width of their bins, within which tied
   * values cannot be placed. Those of tied quantiles add in full.
   */
  double bound(double[] cells, Side side, double threshold) {
    double none = -side.sign * Double.POSITIVE_INFINITY;
    int control = arm(false);
    int treatment = arm(true);
    if (!(Math.min(effectiveCount(cells, control), effectiveCount(cells, treatment))
            * Math.min(share, 1 - share)
        >= FEWEST_BEYOND)) {
      return none;
    }
    if (quantile(cells, false) == 0 || quantile(cells, true) == 0) {
      return boundBesideZero(cells, side, threshold);
    }
    double bins = resolution(cells, control) + resolution(cells, treatment);
    double error =
        Math.hypot(
                margin(cells, control, 1.5) + margin(cells, control, -1.5),
                margin(cells, treatment, 1.5) + margin(cells, treatment, -1.5))
            / 3;
    double z = BetSizes.criticalValue(Math.log1p(mde), 0, Math.max(error, bins / 3), threshold);
    double ofTreatment = margin(cells, treatment, -side.sign * z);
    double ofControl = margin(cells, control, side.sign * z);
    double margin =
        Math.hypot(
            bins,
            isTied(cells, control) || isTied(cells, treatment)
                ? ofTreatment + ofControl
                : Math.hypot(ofTreatment, ofControl));
    return margin < Double.POSITIVE_INFINITY
        ? Math.expm1(
            logQuantile(cells, treatment, share)
                - logQuantile(cells, control, share)
                - side.sign * margin)
        : none;
  }
}
