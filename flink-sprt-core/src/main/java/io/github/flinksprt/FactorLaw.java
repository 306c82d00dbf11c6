package io.github.flinksprt;

import java.io.Serializable;

/**
 * A factor of your own, with its law under the null, for a {@link CustomTest}.
 *
 * <p>The factor {@code L} must have a null mean of at most 1, and the same law at every step
 * whatever came before. Write {@code l = log L}. The guarantee rests on both tails, so compute each
 * directly: one minus a distribution function loses the small chances that matter. If {@code l} has
 * atoms, compare {@code c} with the very numbers that {@link #logFactor} returns. A tail that is
 * NaN earns no boost, and is counted.
 */
public interface FactorLaw extends Serializable {
  /** {@code l} for one value, or NaN if the test cannot take it. Minus infinity is futility. */
  double logFactor(double value);

  /** {@code P0(l > c)}. */
  double above(double c);

  /** {@code E0[L; l <= c]}. For a likelihood ratio this is {@code P1(l <= c)}. */
  double below(double c);
}
