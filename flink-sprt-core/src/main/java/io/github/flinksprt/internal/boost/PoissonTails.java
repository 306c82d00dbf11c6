package io.github.flinksprt.internal.boost;

import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.LogGamma;
import org.apache.commons.numbers.gamma.RegularizedGamma;

/** Tails of the Poisson distribution. */
final class PoissonTails {
  /** Up to here a sum of terms is quick, and unlike the library's series it allocates nothing. */
  private static final double SUMMED_MEAN = 500;

  private static final double[] LOG_FACTORIALS =
      IntStream.range(0, 2048).mapToDouble(k -> LogGamma.value(k + 1)).toArray();

  private PoissonTails() {}

  /** {@code P(X > count)} if {@code upper}, else {@code P(X <= count)}. */
  static double of(double mean, double count, boolean upper) {
    if (count < 0 || count > 0x1p53) {
      return (count < 0) == upper ? 1 : 0;
    }
    if (mean > SUMMED_MEAN) {
      return upper
          ? RegularizedGamma.P.value(count + 1, mean)
          : RegularizedGamma.Q.value(count + 1, mean);
    }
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
    // Beyond the table the mass of a summed mean is below the smallest double.
    return count < LOG_FACTORIALS.length
        ? Math.exp(count * Math.log(mean) - mean - LOG_FACTORIALS[(int) count])
        : 0;
  }
}
