package io.github.flinksprt.internal.optimal;

import java.util.function.DoubleBinaryOperator;

/**
 * The log likelihood ratios at which a run stops. To use all of a level on discrete data, a run
 * takes the wider threshold with the chance that is given.
 */
record Thresholds(
    double lower,
    double upper,
    double widerLower,
    double widerUpper,
    double lowerChance,
    double upperChance) {
  static Thresholds fixed(double lower, double upper) {
    return new Thresholds(lower, upper, lower, upper, 0, 0);
  }

  double upper(boolean wider) {
    return wider ? widerUpper : upper;
  }

  /** Where the two would cross, a rejection has precedence. */
  double lower(boolean wider, double chosenUpper) {
    return Math.min(chosenUpper, wider ? widerLower : lower);
  }

  /** The mean of a function of the lower and the upper threshold. */
  double mean(DoubleBinaryOperator function) {
    double mean = 0;
    for (int corner = 0; corner < 4; corner++) {
      double chance =
          (corner % 2 == 1 ? upperChance : 1 - upperChance)
              * (corner >= 2 ? lowerChance : 1 - lowerChance);
      double chosen = upper(corner % 2 == 1);
      mean += chance == 0 ? 0 : chance * function.applyAsDouble(lower(corner >= 2, chosen), chosen);
    }
    return mean;
  }
}
