package io.github.flinksprt.internal.boost;

import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.LogGamma;

/** Tails of the Poisson distribution. */
final class PoissonTails {

  private static final double[] LOG_FACTORIALS =
      IntStream.range(0, 2048).mapToDouble(k -> LogGamma.value(k + 1)).toArray();

  private PoissonTails() {}

  /** {@code P(X > count)} if {@code upper}, else {@code P(X <= count)}. */
  static double of(double mean, double count, boolean upper) {
    if (count < 0 || count > 0x1p53) {
      return (count < 0) == upper ? 1 : 0;
    }
    if (TemmeExpansion.covers(count + 1, mean)) {
      return TemmeExpansion.gamma(count + 1, mean, upper);
    }
    // What is left has a small mean or lies far out, so its terms fall quickly.
    boolean upperIsSmall = count + 1 > mean;
    double small = upperIsSmall ? sumUpFrom(mean, count + 1) : sumDownFrom(mean, count);
    return upper == upperIsSmall ? small : 1 - small;
  }

  private static double sumUpFrom(double mean, double first) {
    double sum = 0;
    double term = mass(mean, first);
    for (double k = first + 1; term > sum * 0x1p-56; k++) {
      sum += term;
      term *= mean / k;
    }
    return sum;
  }

  private static double sumDownFrom(double mean, double first) {
    double sum = 0;
    double term = mass(mean, first);
    for (double k = first; term > sum * 0x1p-56; k--) {
      sum += term;
      term *= k / mean;
    }
    return sum;
  }

  private static double mass(double mean, double count) {
    return Math.exp(count * Math.log(mean) - mean - logFactorial(count));
  }

  /** Beyond the table by Stirling's series, whose next term is below 1e-12 there. */
  private static double logFactorial(double n) {
    return n < LOG_FACTORIALS.length
        ? LOG_FACTORIALS[(int) n]
        : n * Math.log(n) - n + Math.log(2 * Math.PI * n) / 2 + 1 / (12 * n);
  }
}
