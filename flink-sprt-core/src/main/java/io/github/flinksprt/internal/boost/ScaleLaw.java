package io.github.flinksprt.internal.boost;

import org.apache.commons.numbers.gamma.Erf;
import org.apache.commons.numbers.gamma.Erfc;

/** Two laws that differ in scale alone: of an exponential, or of the square of a centred normal. */
public final class ScaleLaw extends RatioLaw {
  private final boolean squaredNormal;
  private double mean0;
  private double mean1;
  private double slope;
  private double atZero;

  private ScaleLaw(boolean squaredNormal) {
    this.squaredNormal = squaredNormal;
  }

  public static ScaleLaw exponential() {
    return new ScaleLaw(false);
  }

  public static ScaleLaw squaredNormal() {
    return new ScaleLaw(true);
  }

  @Override
  void choose(double mean0, double mean1) {
    this.mean0 = mean0;
    this.mean1 = mean1;
    double shape = squaredNormal ? 0.5 : 1;
    slope = shape * (mean1 - mean0) / (mean0 * mean1);
    atZero = shape * Math.log(mean0 / mean1);
  }

  @Override
  public double logRatio(double statistic) {
    return atZero + slope * statistic;
  }

  @Override
  double tail(boolean alternative, boolean upper, double c) {
    double x = Math.max(0, (c - atZero) / slope) / (alternative ? mean1 : mean0);
    boolean largeValues = upper == (slope > 0);
    if (squaredNormal) {
      double z = Math.sqrt(x / 2);
      return largeValues ? Erfc.value(z) : Erf.value(z);
    }
    return largeValues ? Math.exp(-x) : -Math.expm1(-x);
  }

  @Override
  public double reach() {
    return logRatio(slope > 0 ? (squaredNormal ? 40 : 22) * mean1 : 0);
  }
}
