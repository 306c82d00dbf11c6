package io.github.flinksprt.internal.experiment;

/**
 * Bets against every value of the lift at once, in constant memory. Rejection, futility and the
 * interval all read this one family.
 *
 * <p>Let {@code m} be a forecast of a unit's value that is made without its arm, and {@code m̄} the
 * part of it that is the same for any unit. With {@code π} the chance of an arm,
 *
 * <pre>p = (m - m̄) + [the unit is in the arm] (x - m) / π</pre>
 *
 * has the mean {@code μ - m̄}, whatever the forecast and the distribution. Weights {@code (wB, wA)}
 * in proportion to {@code (1, 1 + θ)}, the larger being 1, give {@code wB μB = wA μA} at the true
 * lift {@code θ}. So for any stake {@code λ} that keeps it positive,
 *
 * <pre>(1 + λ (wB pB - wA pA)) exp(λ (wB - wA) m̄)</pre>
 *
 * has a mean of at most 1 there, and also at every lift on the losing side of it. On each side of
 * {@code θ = 0} the log of that factor is bounded below by a quadratic in the smaller weight. The
 * sums of their coefficients are all that is kept.
 *
 * <p>A lift is named by its <i>position</i> from -1 to 1: {@code θ} below 0, and {@code θ / (1 +
 * θ)} above. Its size is one minus the smaller weight.
 *
 * <p>It may bet against every difference {@code δ} of the means instead, by the factor {@code (1 +
 * λ (pB - pA)) exp(-λ δ)}. A position is then the difference over the largest that there can be.
 */
final class LiftBets {
  // The cells of one bet: its log capital at no lift, and the coefficients on each side of that.
  private static final int AT_ZERO = 0;
  private static final int BELOW_ZERO = 1;
  private static final int ABOVE_ZERO = 3;
  private static final int LINEAR = 0;
  private static final int SQUARE = 1;
  private static final int BET_CELLS = 5;

  static final int CELLS = 2 * BetSizes.COUNT * BET_CELLS;

  /** The largest share of a bet's capital that one unit can cost. */
  private static final double MOST_LOST = 0.9;

  /** Up to this size a factor's log is bounded by its series, which needs no division. */
  private static final double SMALL = 0.125;

  private static final double LOG_2 = Math.log(2);

  private final int at;

  /** By side and size, with the side's sign. */
  private final double[] stakes = new double[2 * BetSizes.COUNT];

  /** The largest difference, or NaN if it bets on relative lifts. */
  private final double span;

  LiftBets(int first) {
    this(first, Double.NaN);
  }

  LiftBets(int first, double span) {
    at = first;
    this.span = span;
  }

  /**
   * Sets Kelly's stakes for the next units.
   *
   * @param share the chance of the treatment
   */
  void stake(Forecast forecast, double share) {
    stake(forecast, share, forecast, share);
  }

  /** The same as they were planned earlier, within the limits that the next units set. */
  void stake(Forecast forecast, double plannedShare, Forecast limits, double share) {
    double perEffect = forecast.confidence * plannedShare * (1 - plannedShare) / forecast.variance;
    double sd = Math.sqrt(forecast.variance);
    double mostUp = MOST_LOST / Math.max(limits.mostBelow / share, limits.mostAbove / (1 - share));
    double mostDown =
        MOST_LOST / Math.max(limits.mostAbove / share, limits.mostBelow / (1 - share));
    for (int size = 0; size < BetSizes.COUNT; size++) {
      double kelly =
          perEffect
              * Math.min(
                  BetSizes.effect(size, forecast.plannedEffect, sd),
                  BetSizes.most(size, forecast.headroom));
      // With nothing to go by yet, these are 0 / 0 or infinite.
      boolean usable = kelly > 0 && mostUp < 1e150;
      stakes[size] = usable ? Math.min(kelly, mostUp) : 0;
      stakes[BetSizes.COUNT + size] = usable ? -Math.min(kelly, mostDown) : 0;
    }
  }

  /** Settles the stakes on {@code units} units that are alike. */
  void settle(double[] cells, Forecast forecast, boolean treated, double share, double units) {
    double residual = forecast.residual - forecast.lag;
    double ofTreatment = forecast.adjustment + (treated ? residual / share : 0);
    double ofControl = forecast.adjustment + (treated ? 0 : residual / (1 - share));
    for (int bet = 0, cell = at; bet < stakes.length; bet++, cell += BET_CELLS) {
      double stake = stakes[bet];
      double gain = stake * (ofTreatment - ofControl);
      cells[cell + AT_ZERO] += units * logBound(gain);
      if (Double.isNaN(span)) {
        double scale = stake / (1 + gain);
        addBound(cells, cell + BELOW_ZERO, scale * ofControl, stake * forecast.mean, units);
        addBound(cells, cell + ABOVE_ZERO, -scale * ofTreatment, -stake * forecast.mean, units);
      } else {
        cells[cell + BELOW_ZERO + LINEAR] += units * stake * span;
        cells[cell + ABOVE_ZERO + LINEAR] -= units * stake * span;
      }
    }
  }

  /** At most {@code log(1 + z)}, and close to it. */
  static double logBound(double z) {
    if (Math.abs(z) <= SMALL) {
      return z + z * z * (-0.5 + z * (1.0 / 3 - 0.28 * z));
    }
    return z >= 0 ? 2 * z / (2 + z) : z / Math.sqrt(1 + z);
  }

  /**
   * Adds the coefficients of a quadratic in {@code v} that is at most {@code log(1 + v z) + v
   * drift} on [0, 1]. For small {@code z} it is the series, with room for its remainder. For a
   * larger loss it touches the log at 0, and meets {@link #logBound} at 1. For a gain it meets that
   * bound at 0, and touches it at 1. The sign of the third derivative keeps it below in between.
   */
  static void addBound(double[] cells, int first, double z, double drift, double units) {
    if (z == 0) {
      cells[first + LINEAR] += units * drift;
      return;
    }
    double linear = z;
    double square = z * z * (0.5 + 0.19 * (Math.abs(z) - z));
    if (Math.abs(z) > SMALL) {
      double end = logBound(z);
      square = z > 0 ? end * end / 2 : z - end;
      linear = end + square;
    }
    cells[first + LINEAR] += units * (linear + drift);
    cells[first + SQUARE] += units * square;
  }

  /** The position of a lift, or of a difference if it bets on those. */
  double positionOfChange(double change) {
    return Double.isNaN(span) ? positionOf(Math.max(-1, change)) : change / span;
  }

  static double positionOf(double lift) {
    return lift <= 0 ? lift : lift / (1 + lift);
  }

  private double logCapital(double[] cells, Side side, int size, double position) {
    int cell = at + (side.index() * BetSizes.COUNT + size) * BET_CELLS;
    int first = cell + (position < 0 ? BELOW_ZERO : ABOVE_ZERO);
    double v = Math.abs(position);
    return cells[cell + AT_ZERO] + v * (cells[first + LINEAR] - v * cells[first + SQUARE]);
  }

  /**
   * Whether {@link #logEvidence} may be as high as that. It errs only towards yes, by about 6%, and
   * takes no exponential.
   */
  boolean mayReach(double[] cells, Side side, double position, double log) {
    double sum = 0;
    for (int size = 0; size < BetSizes.COUNT; size++) {
      double exponent = (logCapital(cells, side, size, position) - log) * (1 / LOG_2);
      if (exponent > 64) {
        return true;
      }
      // Read as a double, these bits are the chord of 2^x between two whole numbers.
      sum +=
          exponent < -64
              ? 0
              : BetSizes.weight(size)
                  * Double.longBitsToDouble((long) ((exponent + 1023) * 0x1p52));
    }
    return sum >= 1 - 1e-9;
  }

  private double largestLog(double[] cells, Side side, double position) {
    double most = Double.NEGATIVE_INFINITY;
    for (int size = 0; size < BetSizes.COUNT; size++) {
      double log = logCapital(cells, side, size, position);
      most = log > most ? log : most;
    }
    return most;
  }

  /** The log of the evidence that the lift lies on that side of a position. */
  double logEvidence(double[] cells, Side side, double position) {
    return logEvidence(cells, side, position, position);
  }

  /**
   * A lower bound on it between two positions that do not lie across 0. Each bet's log is concave
   * there.
   */
  private double logEvidence(double[] cells, Side side, double from, double to) {
    double most = largestLog(cells, side, to);
    double sum = 0;
    for (int size = 0; size < BetSizes.COUNT; size++) {
      double log = logCapital(cells, side, size, to);
      log = (from == to ? log : Math.min(log, logCapital(cells, side, size, from))) - most;
      sum += log > -30 ? BetSizes.weight(size) * Math.exp(log) : 0;
    }
    return most + Math.log(sum);
  }

  /**
   * The lift that the truth lies on that side of: the furthest up to which the evidence against
   * every lift is above the threshold. It is the furthest that there can be if there is none.
   */
  double bound(double[] cells, Side side, double logThreshold) {
    double position = -side.sign;
    boolean any = logEvidence(cells, side, position) >= logThreshold;
    for (double step = 0.25; any && step > 1e-10 && position != side.sign; ) {
      double next =
          side.sign * Math.min(side.sign * position + step, side.sign * position < 0 ? 0 : 1);
      if (logEvidence(cells, side, position, next) >= logThreshold) {
        position = next;
        step *= 1.25;
      } else {
        step /= 2;
      }
    }
    return !Double.isNaN(span)
        ? position * span + 0.0
        : position <= 0 ? position + 0.0 : position / (1 - position);
  }

  /** Multiplies the capital of every bet. */
  void scale(double[] cells, double logFactor) {
    for (Side side : Side.BOTH) {
      scale(cells, side, logFactor);
    }
  }

  void scale(double[] cells, Side side, double logFactor) {
    for (int size = 0; size < BetSizes.COUNT; size++) {
      cells[at + (side.index() * BetSizes.COUNT + size) * BET_CELLS + AT_ZERO] += logFactor;
    }
  }
}
