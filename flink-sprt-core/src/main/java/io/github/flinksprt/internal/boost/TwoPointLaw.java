package io.github.flinksprt.internal.boost;

/** Two coins. The statistic is 0 or 1, and the null gives each a positive chance. */
public final class TwoPointLaw extends RatioLaw {
  /** Stands in for log 0, so that sums of log factors stay finite. */
  private static final double LOG_ZERO = -1e100;

  private double chance0;
  private double chance1;
  private double logOne;
  private double logZero;

  @Override
  void choose(double mean0, double mean1) {
    chance0 = mean0;
    chance1 = mean1;
    logOne = Math.max(LOG_ZERO, Math.log(mean1 / mean0));
    logZero = Math.max(LOG_ZERO, Math.log((1 - mean1) / (1 - mean0)));
  }

  @Override
  public double logRatio(double statistic) {
    return statistic == 0 ? logZero : logOne;
  }

  @Override
  double tail(boolean alternative, boolean upper, double c) {
    double chance = alternative ? chance1 : chance0;
    return ((logOne > c) == upper ? chance : 0) + ((logZero > c) == upper ? 1 - chance : 0);
  }

  @Override
  public double reach() {
    return Math.max(logOne, logZero);
  }
}
