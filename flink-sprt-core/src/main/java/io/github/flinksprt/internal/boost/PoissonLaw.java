package io.github.flinksprt.internal.boost;

/** The law of the likelihood ratio of two Poisson distributions. */
public final class PoissonLaw extends RatioLaw {
  private double mean0;
  private double mean1;
  private double slope;

  @Override
  void choose(double mean0, double mean1) {
    this.mean0 = mean0;
    this.mean1 = mean1;
    // Large counts magnify the rounding error of the slope, so log1p is used when the means are
    // close.
    double change = (mean1 - mean0) / mean0;
    slope = Math.abs(change) < 0.5 ? Math.log1p(change) : Math.log(mean1) - Math.log(mean0);
  }

  @Override
  public double logRatio(double statistic) {
    return statistic * slope - (mean1 - mean0);
  }

  @Override
  double tail(boolean alternative, boolean upper, double c) {
    boolean rising = slope > 0;
    double last = lastCountBelow(Math.floor((c + (mean1 - mean0)) / slope), c, rising);
    return PoissonTails.of(alternative ? mean1 : mean0, last, upper == rising);
  }

  @Override
  public double reach() {
    double spread = 7 * Math.sqrt(mean1);
    return logRatio(slope > 0 ? mean1 + spread + 12 : Math.max(0, mean1 - spread));
  }
}
