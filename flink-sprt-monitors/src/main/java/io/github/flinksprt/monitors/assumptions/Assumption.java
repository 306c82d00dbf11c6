package io.github.flinksprt.monitors.assumptions;

import io.github.flinksprt.internal.Checks;
import java.math.BigDecimal;
import java.math.MathContext;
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

  /** A number to three digits. */
  static String show(double value) {
    return Checks.show(
        Double.isFinite(value) ? new BigDecimal(value, new MathContext(3)).doubleValue() : value);
  }
}
