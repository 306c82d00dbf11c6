package io.github.flinksprt.internal.experiment;

/**
 * Estimates the two arms' means, or ratios, by the augmented inverse-probability weights that
 * {@link LiftBets} bets on. So they allow for a covariate and for a split that moves. It also gives
 * the asymptotic bounds on the lift, by Fieller's method, for metrics that have no exact ones.
 */
final class WeightedMeans {
  // The cells of each arm: the control's, and then the treatment's.
  private static final int NUMERATOR = 0;
  private static final int DENOMINATOR = 1;
  private static final int OWN_SQUARES = 2;

  /** What the arm's squares would be if its residuals were those of both arms together. */
  private static final int POOLED_SQUARES = 3;

  private static final int ARM_CELLS = 4;
  private static final int ADJUSTMENT_SQUARES = 2 * ARM_CELLS;
  static final int CELLS = ADJUSTMENT_SQUARES + 1;

  private final int control;
  private final int treatment;
  private final int at;

  WeightedMeans(int first) {
    at = first;
    control = first;
    treatment = first + ARM_CELLS;
  }

  /** Adds {@code units} units that are alike. Each counts by how much its split lets it say. */
  void add(double[] cells, Forecast forecast, boolean treated, double share, double units) {
    double weight = share * (1 - share) * forecast.usualPer;
    addToArm(cells, control, forecast, !treated, 1 - share, weight, units);
    addToArm(cells, treatment, forecast, treated, share, weight, units);
    cells[at + ADJUSTMENT_SQUARES] += units * square(weight * forecast.adjustment);
  }

  private static void addToArm(
      double[] cells,
      int arm,
      Forecast forecast,
      boolean own,
      double chance,
      double weight,
      double units) {
    double inverse = own ? 1 / chance : 0;
    double per = 1 + inverse * (forecast.per / forecast.usualPer - 1);
    double squared = square(weight * forecast.residual) / chance;
    cells[arm + NUMERATOR] +=
        units * weight * (forecast.mean * per + forecast.adjustment + inverse * forecast.residual);
    cells[arm + DENOMINATOR] += units * weight * per;
    cells[arm + OWN_SQUARES] += units * squared * inverse;
    cells[arm + POOLED_SQUARES] += units * squared;
  }

  private static double square(double x) {
    return x * x;
  }

  double mean(double[] cells, boolean treated) {
    int arm = treated ? treatment : control;
    return cells[arm + NUMERATOR] / cells[arm + DENOMINATOR];
  }

  /**
   * An arm that has not yet met its large values underrates its variance, so the pooled one is a
   * floor.
   */
  private static double standardError(double[] cells, int arm) {
    return Math.sqrt(Math.max(cells[arm + OWN_SQUARES], cells[arm + POOLED_SQUARES]))
        / cells[arm + DENOMINATOR];
  }

  /** The lift that the truth lies on that side of, or infinity if the data gives none. */
  double bound(double[] cells, Side side, Forecast forecast, double threshold) {
    double none = -side.sign * Double.POSITIVE_INFINITY;
    double error = Math.hypot(standardError(cells, control), standardError(cells, treatment));
    if (!(error > 0 && cells[control + DENOMINATOR] > 0 && cells[treatment + DENOMINATOR] > 0)) {
      // A sample without spread does not bound the true one.
      return none;
    }
    double z =
        BetSizes.criticalValue(
            forecast.plannedEffect, Math.sqrt(forecast.variance), error, threshold);
    // In units of z standard errors, nothing overflows.
    double unit = z * error;
    double a = mean(cells, false) / unit;
    double b = mean(cells, true) / unit;
    double ofA = square(standardError(cells, control) / error);
    double shared =
        square(Math.sqrt(cells[at + ADJUSTMENT_SQUARES]) / cells[control + DENOMINATOR] / error);
    double leading = a * a - ofA - shared;
    if (!(leading > 0)) {
      // The control's mean may be 0, so all that can be said is how small the lift is not.
      double clear = side.sign * (b - a) - 1;
      return clear > 0 ? side.sign * clear / (Math.abs(a) + Math.sqrt(ofA + shared)) : none;
    }
    // The roots in t = ratio - 1 of (b - a - t a)² = 1 + 2 t ofA + t² (ofA + shared).
    double half = a * (b - a) + ofA;
    double root = Math.sqrt(Math.max(0, half * half - leading * (square(b - a) - 1)));
    return (Math.signum(a) * half - side.sign * root) / leading;
  }
}
