package io.github.flinksprt.internal.experiment;

/**
 * What was expected of the unit that is being scored, without a look at its arm, and how far off
 * that was. It is reused.
 */
final class Forecast {
  /** What is expected of any unit. */
  double mean;

  /** What this unit's covariate adds to that. */
  double adjustment;

  /** The unit's outcome less both. */
  double residual;

  /** For a ratio, the part of the residual that the recent baseline explains; otherwise 0. */
  double lag;

  /** The variance of such residuals. */
  double variance;

  /** The difference of mean outcomes that a lift of {@code mde} would make. */
  double plannedEffect;

  /** From 0 to 1, how much of Kelly's stake these estimates deserve. */
  double confidence;

  // How far below and above its forecast an outcome can lie, counting the adjustment too.
  double mostBelow;
  double mostAbove;

  /** The largest adjustment that a covariate can make. */
  double reach;

  /** How far the mean lies below the highest outcome that there can be. */
  double headroom = Double.POSITIVE_INFINITY;

  /** For a ratio, the mean denominator so far; otherwise 1. */
  double usualPer = 1;

  /** For a ratio, this unit's denominator; otherwise 1. */
  double per = 1;

  /**
   * Widens the limits to the outcome that has come, if it lies beyond them. Where the arms are
   * alike that says nothing of the arm, so the bets stay fair.
   */
  void fitLimits() {
    double miss = residual - lag;
    if (miss > 0) {
      mostAbove = Math.max(mostAbove, miss + Math.abs(adjustment));
    } else {
      mostBelow = Math.max(mostBelow, Math.abs(adjustment) - miss);
    }
  }
}
