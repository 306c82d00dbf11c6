package io.github.flinksprt.monitors.kinds;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.internal.Checks;
import java.util.function.BiFunction;
import java.util.random.RandomGenerator;
import org.apache.commons.statistics.distribution.NormalDistribution;

/**
 * The data that {@code simulate} can draw for one monitor, under any value of its parameter.
 *
 * @param meaning what that parameter is, in words
 * @param h1 NaN if the monitor names none
 * @param fixedSize what a test of one look needs for the same errors, by the normal approximation;
 *     or NaN
 * @param truth gives the data for a label and a value of the parameter
 */
public record Scenarios(
    String meaning,
    double h0,
    double h1,
    double fixedSize,
    BiFunction<String, Double, Truth> truth) {
  static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);

  /** The size of a one-sided test of one look, from the standard deviations under H0 and H1. */
  static double fixedSize(double alpha, double power, double sd0, double sd1, double difference) {
    return Math.pow(
        (NORMAL.inverseSurvivalProbability(alpha) * sd0
                + NORMAL.inverseCumulativeProbability(power) * sd1)
            / difference,
        2);
  }

  static double coinSd(double chance) {
    return Math.sqrt(chance * (1 - chance));
  }

  static int binomial(RandomGenerator random, int trials, double chance) {
    int ones = 0;
    for (int trial = 0; trial < trials; trial++) {
      ones += random.nextDouble() < chance ? 1 : 0;
    }
    return ones;
  }

  static double requireChance(double value) {
    require(
        value >= 0 && value <= 1,
        "it gives a chance of " + Checks.show(value) + ", which is not from 0 to 1");
    return value;
  }
}
