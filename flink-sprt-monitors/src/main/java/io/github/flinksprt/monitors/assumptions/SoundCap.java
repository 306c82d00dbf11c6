package io.github.flinksprt.monitors.assumptions;

import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.monitors.text.Text;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Checks that an experiment's {@code cap}, which is infinite if it has none, suits its values, and
 * suggests one.
 *
 * <p>If a treatment makes every value larger by some share, the capped mean shows only the part of
 * that which falls on values below the cap. A cap that hides much of it turns true wins into
 * futility. A cap far above all values makes the bets timid.
 *
 * @param zeroOrOne whether the config lets no other values through, so that those need no cap
 */
public record SoundCap(double cap, boolean zeroOrOne) implements Assumption {
  /** The least share of a lift that a cap may let through without a warning. */
  private static final double ENOUGH = 0.9;

  @Override
  public String fault() {
    return Double.isFinite(cap) ? "an unsuitable cap" : "no cap";
  }

  @Override
  public @Nullable String violation(Sample sample) {
    double[] values = Arrays.stream(sample.values()).sorted().toArray();
    double largest = values[values.length - 1];
    boolean binary = Arrays.stream(values).allMatch(value -> value == 0 || value == 1);
    if (values[0] < 0) {
      return Double.isFinite(cap) ? "some values are negative, which cap refuses" : null;
    }
    if (binary && (zeroOrOne || cap == 1 || largest == 0)) {
      return null;
    }
    String advice = "; try cap: " + Checks.show(binary ? 1 : suggestion(values));
    if (Double.isInfinite(cap)) {
      return (binary
              ? "all values are 0 or 1, but the test must allow for larger ones"
              : "the values reach " + Text.threeDigits(largest))
          + advice;
    }
    // A cap of 1 on whole numbers asks whether a unit has converted, which is a metric of its own.
    if (cap != 1 && passed(values, cap) < ENOUGH) {
      return "a lift of every value would show in the capped mean at only "
          + Math.round(100 * passed(values, cap))
          + "% of its size"
          + advice;
    }
    return cap > 10 * largest
        ? "no value is above "
            + Text.threeDigits(largest)
            + ", and so high a cap makes the test slow"
            + advice
        : null;
  }

  /** The share of a small lift of every value that the capped mean shows. */
  private static double passed(double[] values, double cap) {
    return Arrays.stream(values).filter(value -> value < cap).sum()
        / Arrays.stream(values).map(value -> Math.min(value, cap)).sum();
  }

  private static double suggestion(double[] values) {
    ValueSizes sizes = new ValueSizes();
    Arrays.stream(values).forEach(sizes::add);
    return sizes.suggestedCap();
  }

  @Override
  public String remedy() {
    return (Double.isFinite(cap)
            ? ""
            : "Without cap the direction and the interval are asymptotic, and beta takes only"
                + " values of 0 and 1. ")
        + "With cap, mde and every lift are of the capped mean. Choose it from data that the"
        + " experiment has not touched.";
  }
}
