package io.github.flinksprt.internal.boost;

import org.apache.commons.numbers.gamma.RegularizedBeta;

/**
 * The law of the likelihood ratio of two binomial distributions, each named by its chance of a 1.
 */
public final class BinomialLaw extends RatioLaw {
  private double trials;
  private double chance0;
  private double chance1;
  private double logHit;
  private double logMiss;

  /** Sets the number of trials, before the chances are chosen. */
  public void trials(double trials) {
    this.trials = trials;
  }

  @Override
  void choose(double mean0, double mean1) {
    chance0 = mean0;
    chance1 = mean1;
    // Large counts magnify the rounding error of these logs, so they are taken from the difference.
    logHit = Math.max(-700, Math.log1p((mean1 - mean0) / mean0));
    logMiss = Math.max(-700, Math.log1p((mean0 - mean1) / (1 - mean0)));
  }

  @Override
  public double logRatio(double statistic) {
    return statistic * logHit + (trials - statistic) * logMiss;
  }

  @Override
  double tail(boolean alternative, boolean upper, double c) {
    boolean rising = logHit > logMiss;
    double last =
        lastCountBelow(Math.floor((c - trials * logMiss) / (logHit - logMiss)), c, rising);
    boolean above = upper == rising;
    if (last < 0 || last >= trials) {
      return (last < 0) == above ? 1 : 0;
    }
    double chance = alternative ? chance1 : chance0;
    return above
        ? RegularizedBeta.value(chance, last + 1, trials - last)
        : RegularizedBeta.complement(chance, last + 1, trials - last);
  }

  @Override
  public double reach() {
    double mean = trials * chance1;
    double spread = 7 * Math.sqrt(mean * (1 - chance1)) + 12;
    return logRatio(logHit > logMiss ? Math.min(trials, mean + spread) : Math.max(0, mean - spread))
        + 1e-9;
  }
}
