package io.github.flinksprt.internal.boost;

import java.util.Arrays;

/**
 * The law of a weighted mean of several bets on the same finite set of outcomes.
 *
 * <p>It compares factors and not their logs, so it serves only tests without a futility cut. For
 * those the truncated factor is continuous, and the side on which an atom falls does not matter.
 */
public final class MixtureLaw implements Law {
  private final double[] chances;
  private final double[][] factors;
  private final double[] largest;
  private final double[] weights;
  private final double[] mixed;
  private boolean stale;

  /** No mixed factor is above it. */
  private double bound;

  /**
   * A mixture that reads the given arrays, without copying them.
   *
   * @param chances the null chance of each outcome
   * @param factors by bet, then outcome; call {@link #factorsChanged} after writing to them
   */
  public MixtureLaw(double[] chances, double[][] factors) {
    this.chances = chances;
    this.factors = factors;
    this.largest = new double[factors.length];
    this.weights = new double[factors.length];
    this.mixed = new double[chances.length];
    factorsChanged();
  }

  public void factorsChanged() {
    for (int bet = 0; bet < factors.length; bet++) {
      largest[bet] = 0;
      for (double factor : factors[bet]) {
        largest[bet] = Math.max(largest[bet], factor);
      }
    }
    stale = true;
  }

  /** The largest factor of one bet. */
  public double largest(int bet) {
    return largest[bet];
  }

  /** Takes one weight per bet from {@code source}. They sum to 1. */
  public MixtureLaw weigh(double[] source, int from) {
    double sum = 0;
    for (int bet = 0; bet < weights.length; bet++) {
      weights[bet] = source[from + bet];
      sum += weights[bet] * largest[bet];
    }
    bound = sum;
    stale = true;
    return this;
  }

  /** Returns the mixed factor of an outcome, and writes the weights after it to {@code target}. */
  public double settle(int outcome, double[] target, int from) {
    double total = 0;
    for (int bet = 0; bet < weights.length; bet++) {
      total += weights[bet] * factors[bet][outcome];
    }
    double scale = 1 / total;
    for (int bet = 0; bet < weights.length; bet++) {
      // The floor lets a bet that has lost for long recover, and keeps out slow subnormals.
      double weight = weights[bet] * factors[bet][outcome] * scale;
      target[from + bet] = weight > 1e-100 ? weight : 1e-100;
    }
    return total;
  }

  /** Most steps are out of reach, so the factors are mixed only on demand. */
  private double[] mixed() {
    if (stale) {
      stale = false;
      Arrays.fill(mixed, 0);
      for (int bet = 0; bet < weights.length; bet++) {
        double weight = weights[bet];
        double[] row = factors[bet];
        for (int i = 0; i < mixed.length; i++) {
          mixed[i] += weight * row[i];
        }
      }
    }
    return mixed;
  }

  @Override
  public double above(double c) {
    double cut = Math.exp(c);
    double[] factor = mixed();
    double sum = 0;
    for (int i = 0; i < factor.length; i++) {
      if (factor[i] > cut) {
        sum += chances[i];
      }
    }
    return sum;
  }

  @Override
  public double between(double lo, double hi) {
    double from = lo == Double.NEGATIVE_INFINITY ? 0 : Math.exp(lo);
    double to = Math.exp(hi);
    double[] factor = mixed();
    double sum = 0;
    for (int i = 0; i < factor.length; i++) {
      if (factor[i] > from && factor[i] <= to) {
        sum += chances[i] * factor[i];
      }
    }
    return sum;
  }

  @Override
  public double reach() {
    // The next power of two bounds the log without taking one.
    return (Math.getExponent(bound) + 1) * 0.6931471805599453;
  }
}
