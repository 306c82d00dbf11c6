package io.github.flinksprt.internal.boost;

import org.apache.commons.numbers.gamma.Erfc;

/**
 * The law of the likelihood ratio of two normal distributions of variance 1. Its log {@code l} is
 * normal with mean ±δ²/2 and variance δ².
 */
public final class GaussianLaw extends RatioLaw {
  private static final double ROOT_HALF = Math.sqrt(0.5);

  private double delta;
  private double middle;

  /** The chance that a standard normal exceeds {@code z}. */
  public static double upperTail(double z) {
    return 0.5 * Erfc.value(z * ROOT_HALF);
  }

  @Override
  void choose(double mean0, double mean1) {
    delta = mean1 - mean0;
    middle = mean0 + delta / 2;
  }

  @Override
  public double logRatio(double statistic) {
    return delta * (statistic - middle);
  }

  @Override
  double tail(boolean alternative, boolean upper, double c) {
    double size = Math.abs(delta);
    double z = c / size + (alternative ? -size : size) / 2;
    return upperTail(upper ? z : -z);
  }

  @Override
  public double reach() {
    double size = Math.abs(delta);
    return size * (size / 2 + 6);
  }
}
