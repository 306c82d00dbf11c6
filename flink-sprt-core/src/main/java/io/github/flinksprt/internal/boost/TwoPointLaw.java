package io.github.flinksprt.internal.boost;

/**
 * The law of the likelihood ratio of two Bernoulli distributions. The statistic is 0 or 1, and the
 * null gives each a positive chance.
 */
public final class TwoPointLaw extends RatioLaw {
  /** Stands in for log 0, so that sums of log factors stay finite. */
  private static final double LOG_ZERO = -1e100;

  /**
   * By outcome. A law that changes at each step seldom needs both, so each is NaN until asked for.
   */
  private final double[] logs = new double[2];

  private double chance0;
  private double chance1;

  @Override
  void choose(double mean0, double mean1) {
    chance0 = mean0;
    chance1 = mean1;
    logs[0] = Double.NaN;
    logs[1] = Double.NaN;
  }

  @Override
  public double logRatio(double statistic) {
    int outcome = (int) statistic;
    if (Double.isNaN(logs[outcome])) {
      // Without a branch on the outcome, which no processor can predict.
      double miss = 1 - outcome;
      double log = Math.log(Math.abs(miss - chance1) / Math.abs(miss - chance0));
      logs[outcome] = log > LOG_ZERO ? log : LOG_ZERO;
    }
    return logs[outcome];
  }

  @Override
  double tail(boolean alternative, boolean upper, double c) {
    double chance = alternative ? chance1 : chance0;
    return ((logRatio(1) > c) == upper ? chance : 0)
        + ((logRatio(0) > c) == upper ? 1 - chance : 0);
  }

  @Override
  public double reach() {
    // This bounds the log ratio, since log x <= x - 1.
    return Math.abs(chance1 - chance0) / (chance0 < 0.5 ? chance0 : 1 - chance0);
  }
}
