package io.github.flinksprt.internal.boost;

/**
 * The null law of the next factor {@code L}, in terms of {@code l = log L}. It is all that boosting
 * needs of a distribution.
 */
public interface Law {
  /** {@code P0(l > c)}, computed as a tail and not as one minus a distribution function. */
  double above(double c);

  /** {@code E0[L; lo < l <= hi]} for {@code lo <= hi}; {@code lo} may be minus infinity. */
  double between(double lo, double hi);

  /**
   * A level that {@code l} passes so rarely that more room than this earns no boost worth finding.
   * Too low a value costs power, never validity.
   */
  default double reach() {
    return Double.POSITIVE_INFINITY;
  }
}
