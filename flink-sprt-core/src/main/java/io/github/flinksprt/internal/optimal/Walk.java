package io.github.flinksprt.internal.optimal;

import io.github.flinksprt.internal.boost.RatioLaw;
import io.github.flinksprt.internal.kernel.Family;

/**
 * The log likelihood ratio of two fixed hypotheses, as a random walk. Its {@link #mirror} swaps the
 * hypotheses, so that code which bounds the type I error bounds the type II error too.
 */
final class Walk {
  final Family family;
  final double mean0;
  final double mean1;

  /** The walk is at {@code slope * count + base * n} after {@code n} observations. */
  final double slope;

  final double base;

  /**
   * Whether the count is of a Bernoulli's zeros, because those are the rarer. Otherwise it sums the
   * statistic.
   */
  private final boolean countsZeros;

  private final RatioLaw law;

  /** The means are those of the family's statistic. */
  Walk(Family family, double mean0, double mean1) {
    this.family = family;
    this.mean0 = mean0;
    this.mean1 = mean1;
    law = family.newLaw().set(mean0, mean1);
    countsZeros = family == Family.BERNOULLI && mean0 + mean1 > 1;
    double low = Math.min(mean0, mean1);
    double high = Math.max(mean0, mean1);
    // Worked out for the rising pair, so that the mirror's are exactly the negatives.
    double sign = mean1 > mean0 ? 1 : -1;
    double logRatio = family == Family.GAUSSIAN ? 0 : StrictMath.log1p((high - low) / low);
    double logZeros = family == Family.BERNOULLI ? -StrictMath.log1p((high - low) / (1 - high)) : 0;
    double shape = family == Family.VARIANCE ? 0.5 : 1;
    slope =
        sign
            * switch (family) {
              case GAUSSIAN -> high - low;
              case BERNOULLI -> countsZeros ? logZeros - logRatio : logRatio - logZeros;
              case POISSON -> logRatio;
              case EXPONENTIAL, VARIANCE -> shape * (high - low) / (low * high);
            };
    base =
        sign
            * switch (family) {
              case GAUSSIAN -> (low - high) * (low + high) / 2;
              case BERNOULLI -> countsZeros ? logRatio : logZeros;
              case POISSON -> low - high;
              case EXPONENTIAL, VARIANCE -> -shape * logRatio;
            };
  }

  Walk mirror() {
    return new Walk(family, mean1, mean0);
  }

  /** Where the walk is after {@code n} observations whose statistics have that sum. */
  double at(double sum, double n) {
    return atCount(countsZeros ? n - sum : sum, n);
  }

  double atCount(double count, double n) {
    return slope * count + base * n;
  }

  boolean isDiscrete() {
    return family == Family.BERNOULLI || family == Family.POISSON;
  }

  /** The mean of what one observation adds to the count. */
  double countMean(boolean alternative) {
    double mean = alternative ? mean1 : mean0;
    return countsZeros ? 1 - mean : mean;
  }

  /** The chance that a step is above {@code c}, or else that it is not. */
  double chance(boolean alternative, boolean above, double c) {
    return law.chance(alternative, above, c);
  }

  double stepMean(boolean alternative) {
    return atCount(countMean(alternative), 1);
  }

  double stepSd(boolean alternative) {
    double mean = countMean(alternative);
    return Math.abs(slope)
        * switch (family) {
          case GAUSSIAN -> 1;
          case BERNOULLI -> Math.sqrt(mean * (1 - mean));
          case POISSON -> Math.sqrt(mean);
          case EXPONENTIAL -> mean;
          case VARIANCE -> Math.sqrt(2) * mean;
        };
  }

  /**
   * The step at which the density under the alternative peaks. It falls away on both sides. NaN if
   * there is no density.
   */
  double mode() {
    return isDiscrete() ? Double.NaN : family == Family.GAUSSIAN ? stepMean(true) : base;
  }

  /**
   * A bound on the mean number of steps that the walk takes to rise so far under the alternative,
   * by Wald's identity and Lorden's bound on the overshoot.
   */
  double mostSteps(double distance) {
    double drift = stepMean(true);
    return drift > 0
        ? Math.max(0, distance) / drift + 1 + Math.pow(stepSd(true) / drift, 2)
        : Double.POSITIVE_INFINITY;
  }

  /** The least level above which a step lies with at most that chance under the null. */
  double quantile(double chance) {
    double low = -1e4;
    double high = 1e4;
    while (high - low > 1e-11) {
      double middle = (low + high) / 2;
      if (chance(false, true, middle) <= chance) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return high;
  }
}
