package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.internal.boost.Law;
import org.jspecify.annotations.Nullable;

/**
 * The factors of a test supermartingale. Each step asks for the {@link #law} and then for the
 * {@link #logFactor} of the same observation, unless the {@link #ceiling} spares it the law.
 */
public interface Bet {
  /** Reserves its cells, starting at index {@code first}, and returns the index after the last. */
  int place(int first);

  /** Writes its cells for a key that has seen nothing. */
  void start(double[] cells);

  /** Writes its cells for a further run. */
  default void restart(double[] cells) {
    start(cells);
  }

  /** Why this observation is unusable, or null. */
  @Nullable String problem(Observation observation);

  /** The law of every factor if it never changes, else null. */
  default @Nullable Law fixedLaw() {
    return null;
  }

  /**
   * A bound on the next factor, where a bet knows one for less than the cost of its {@link #law}. A
   * rule that is further than that from its threshold may then ask for the factor without the law.
   */
  default double ceiling(double[] cells) {
    return Double.POSITIVE_INFINITY;
  }

  /** The null law of the next factor. It must not look at the part of the data that is bet on. */
  Law law(double[] cells, Observation observation);

  /**
   * Scores the observation and learns from it. Plus infinity says that the null has become
   * impossible, and minus infinity that it has become certain.
   */
  double logFactor(double[] cells, Observation observation, long entropy);

  /** In place of {@link #logFactor}, for a rule that has no use for the log. */
  default double factor(double[] cells, Observation observation, long entropy) {
    return Math.exp(logFactor(cells, observation, entropy));
  }

  /**
   * Called when the rule adds a fresh stake, which is then this share of the capital. The stake
   * bets on a change that starts now, so the bet moves that far back towards its prior.
   */
  default void dilute(double[] cells, double share) {}

  /** Whether a rejection at this point should be withheld. */
  default boolean muted(double[] cells) {
    return false;
  }

  /** The one direction in which a rejection is reported, or null for any. */
  default Result.@Nullable Direction onlyDirection() {
    return null;
  }

  /**
   * Whether it bets on a few extreme values, so that a rejection is explained by the most extreme.
   */
  default boolean seeksOutliers() {
    return false;
  }

  /** The value that an alarm reports for the observation that was last scored. */
  default double reportedValue(Observation observation) {
    return observation.value();
  }

  /**
   * What that observation's value was measured from. NaN if the bet expects no particular value.
   */
  default double baseline(Observation observation) {
    return Double.NaN;
  }

  /** The normal distance of a value from its {@link #baseline}, for an alarm at that distance. */
  default double centre(double[] cells, double distance) {
    return 0;
  }

  /** Adds the direction and the estimate, where it has them. */
  default void describe(double[] cells, long n, ResultFields fields) {}
}
