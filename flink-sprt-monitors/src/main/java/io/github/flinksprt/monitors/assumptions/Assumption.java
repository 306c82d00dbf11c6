package io.github.flinksprt.monitors.assumptions;

import org.jspecify.annotations.Nullable;

/**
 * One thing that a guarantee assumes of the data, with a check of it. A check passes data that has
 * merely changed once, since that is what a monitor is there to find, and it seldom fails by
 * chance.
 */
public interface Assumption {
  /** A violation in a few words. */
  String fault();

  /** The fewest observations that the check can judge. */
  default int fewest() {
    return 50;
  }

  /** How the sample breaks the assumption, as a clause; or null if it does not. */
  @Nullable String violation(Sample sample);

  /** What to do about a violation, as sentences. */
  String remedy();
}
