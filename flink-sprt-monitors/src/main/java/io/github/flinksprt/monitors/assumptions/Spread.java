package io.github.flinksprt.monitors.assumptions;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Estimates spread from the steps between neighbouring values, which one shift of the level hardly
 * changes.
 */
final class Spread {
  private Spread() {}

  /**
   * The size of each step, divided by √2. For independent values the mean of their squares is the
   * variance.
   */
  static double[] steps(double[] values) {
    return IntStream.range(1, values.length)
        .mapToDouble(i -> Math.abs(values[i] - values[i - 1]) / Math.sqrt(2))
        .sorted()
        .toArray();
  }

  /** Without the largest step, which may be the shift. */
  static double variance(double[] values) {
    return Arrays.stream(steps(values))
        .limit(values.length - 2L)
        .map(step -> step * step)
        .average()
        .orElse(0);
  }
}
