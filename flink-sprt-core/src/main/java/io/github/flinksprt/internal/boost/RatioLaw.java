package io.github.flinksprt.internal.boost;

/**
 * The law of a likelihood ratio between two members of a family, each named by the mean of the
 * family's sufficient statistic. It is mutable, so that a law that changes at each step allocates
 * nothing.
 */
public abstract class RatioLaw implements Law {
  private final Law inverse = new Inverse();
  private boolean flat = true;

  /** Chooses the null and the alternative. They may be equal. */
  public final RatioLaw set(double mean0, double mean1) {
    flat = mean0 == mean1;
    choose(mean0, mean1);
    return this;
  }

  abstract void choose(double mean0, double mean1);

  /** The log likelihood ratio of one observation. */
  public abstract double logRatio(double statistic);

  /**
   * {@code P(l > c)} if {@code upper}, else {@code P(l <= c)}, for a finite {@code c}. An atom must
   * fall on the side of {@code c} where {@link #logRatio} puts it.
   */
  abstract double tail(boolean alternative, boolean upper, double c);

  @Override
  public final double above(double c) {
    return chance(false, true, c);
  }

  @Override
  public final double between(double lo, double hi) {
    return mass(true, lo, hi);
  }

  /** The law of {@code 1/L} under the alternative. Its intervals are closed at the other end. */
  final Law inverse() {
    return inverse;
  }

  /**
   * {@code P(l > c)} if {@code upper}, else {@code P(l <= c)}, under the alternative or the null.
   */
  public final double chance(boolean alternative, boolean upper, double c) {
    if (flat || Double.isInfinite(c)) {
      return (0 > c) == upper ? 1 : 0;
    }
    return tail(alternative, upper, c);
  }

  /** Subtracts within the smaller tail, since a large boost multiplies the rounding error. */
  private double mass(boolean alternative, double lo, double hi) {
    double belowHi = chance(alternative, false, hi);
    if (lo == Double.NEGATIVE_INFINITY) {
      return belowHi;
    }
    double belowLo = chance(alternative, false, lo);
    return Math.max(
        0,
        belowLo < 0.5
            ? belowHi - belowLo
            : chance(alternative, true, lo) - chance(alternative, true, hi));
  }

  private final class Inverse implements Law {
    @Override
    public double above(double c) {
      return chance(true, false, -c);
    }

    @Override
    public double between(double lo, double hi) {
      return mass(false, -hi, -lo);
    }
  }

  /**
   * The last count on the low side of {@code c}. The division that gave the estimate may have
   * rounded across an atom, so {@link #logRatio} itself has the last word.
   */
  final double lastCountBelow(double estimate, double c, boolean rising) {
    if ((logRatio(estimate) > c) == rising) {
      return estimate - 1;
    }
    return (logRatio(estimate + 1) > c) != rising ? estimate + 1 : estimate;
  }
}
