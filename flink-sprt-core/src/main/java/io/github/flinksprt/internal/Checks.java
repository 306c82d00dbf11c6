package io.github.flinksprt.internal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Argument checks, and numbers as messages show them. */
public final class Checks {
  private Checks() {}

  /** Write the condition so that NaN makes it false. */
  public static void require(boolean condition, String message) {
    if (!condition) {
      throw new IllegalArgumentException(message);
    }
  }

  public static double probability(String name, double value) {
    require(
        value >= 1e-300 && value < 1,
        name + " must lie strictly between 0 and 1, but is " + show(value));
    return value;
  }

  public static double positive(String name, double value) {
    require(
        value > 0 && Double.isFinite(value),
        name + " must be a finite number above 0, but is " + show(value));
    return value;
  }

  public static double finite(String name, double value) {
    require(Double.isFinite(value), name + " must be a finite number, but is " + show(value));
    return value;
  }

  public static long atLeast(String name, long least, long value) {
    require(value >= least, name + " must be at least " + least + ", but is " + value);
    return value;
  }

  public static double falseAlarmEvery(double observations) {
    require(
        observations > 1 && observations <= 1e18,
        "false-alarm-every must be above 1 and at most 1e18, but is " + show(observations));
    return observations;
  }

  /** Milliseconds in the largest unit that divides them, as a config writes a duration. */
  public static String duration(long millis) {
    long[] sizes = {86_400_000, 3_600_000, 60_000, 1000, 1};
    String[] names = {"d", "h", "min", "s", "ms"};
    int unit = 0;
    while (millis % sizes[unit] != 0) {
      unit++;
    }
    return millis / sizes[unit] + " " + names[unit];
  }

  /** A number without trailing zeros or the noise of binary fractions. */
  public static String show(double value) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(15)).stripTrailingZeros();
    boolean ordinary = value == 0 || (Math.abs(value) >= 1e-6 && Math.abs(value) < 1e15);
    return ordinary ? rounded.toPlainString() : rounded.toString().toLowerCase(Locale.ROOT);
  }
}
