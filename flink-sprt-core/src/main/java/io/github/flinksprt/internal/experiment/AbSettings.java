package io.github.flinksprt.internal.experiment;

import io.github.flinksprt.internal.Extras;

/**
 * The settings of an A/B test.
 *
 * @param beta NaN for no futility stop
 * @param cap infinity for none
 * @param zeroOrOne whether the source of the values gives no others
 * @param quantile NaN to compare means
 * @param absolute whether {@code mde} and every lift are differences, in the units of the values
 * @param holdsStakes whether it also keeps bets whose stakes hold still within a period
 * @param truncates whether the e-value of a rejection is reported as exactly its threshold
 */
public record AbSettings(
    Assignment assignment,
    int control,
    double mde,
    boolean increase,
    boolean decrease,
    double alpha,
    double beta,
    double cap,
    boolean zeroOrOne,
    double quantile,
    Extras extras,
    boolean absolute,
    boolean holdsStakes,
    boolean truncates) {
  /** The share of alpha that a test of one direction leaves to the interval's other bound. */
  private static final double OTHER_SIDE = 0.05;

  int treatments() {
    return assignment.size() - 1;
  }

  /** The e-value at which a treatment is rejected, so that {@code alpha} covers them all. */
  double threshold() {
    return treatments() / alpha;
  }

  boolean tests(Side side) {
    return side == Side.UP ? increase : decrease;
  }

  /** The share of the starting capital that is bet on that side. */
  double weight(Side side) {
    return increase && decrease ? 0.5 : tests(side) ? 1 - OTHER_SIDE : OTHER_SIDE;
  }

  /** The difference that a lift of {@code mde} makes to a mean of that size. */
  double plannedEffect(double mean) {
    return absolute ? mde : mde * mean;
  }

  boolean hasFutility() {
    return !Double.isNaN(beta);
  }

  boolean capped() {
    return Double.isFinite(cap);
  }

  /** Whether values other than 0 and 1 are refused. */
  boolean onlyZeroOrOne() {
    return zeroOrOne || extras.trials() || (hasFutility() && comparesMeans() && !capped());
  }

  /** Values lie from 0 to this, unless it is infinite. */
  double top() {
    return Math.min(cap, onlyZeroOrOne() ? 1 : Double.POSITIVE_INFINITY);
  }

  /** Whether the bets alone give exact bounds. */
  boolean isExact() {
    return comparesMeans() && Double.isFinite(top());
  }

  boolean comparesQuantiles() {
    return !Double.isNaN(quantile);
  }

  boolean comparesMeans() {
    return !comparesQuantiles() && !extras.per();
  }
}
