package io.github.flinksprt.internal.boost;

/** The law of a factor that is uniform on {@code 1 ± halfWidth}. */
public final class LinearLaw implements Law {
  private double halfWidth = 1;

  /** Chooses the half-width, in (0, 1]. */
  public LinearLaw set(double halfWidth) {
    this.halfWidth = halfWidth;
    return this;
  }

  /** Where {@code exp(c)} lies in the support, from -1 to 1. */
  private double place(double c) {
    return Math.max(-1, Math.min(1, Math.expm1(c) / halfWidth));
  }

  @Override
  public double above(double c) {
    return (1 - place(c)) / 2;
  }

  @Override
  public double between(double lo, double hi) {
    double from = place(lo);
    double to = place(hi);
    return (to - from) / 2 * (1 + halfWidth * (from + to) / 2);
  }

  @Override
  public double reach() {
    return halfWidth;
  }
}
