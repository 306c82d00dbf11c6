package io.github.flinksprt.monitors.assumptions;

import io.github.flinksprt.Observation;
import io.github.flinksprt.monitors.text.Text;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Checks that a value says nothing of the next. The correlation of neighbouring ranks is taken
 * within short blocks and its median over them is judged, so one shift of the level does not count.
 */
public record NoAutocorrelation(ToDoubleFunction<Observation> score) implements Assumption {
  private static final int BLOCK = 50;

  @Override
  public String fault() {
    return "autocorrelation";
  }

  @Override
  public @Nullable String violation(Sample sample) {
    double[] values = sample.observations().stream().mapToDouble(score).toArray();
    double[] blocks =
        IntStream.range(0, values.length / BLOCK)
            .mapToDouble(
                block -> correlation(Ranks.centred(values, block * BLOCK, (block + 1) * BLOCK)))
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    if (blocks.length == 0) {
      return null;
    }
    // Of two middle blocks the one nearer to zero is taken, since the other may hold the shift.
    double low = blocks[(blocks.length - 1) / 2];
    double high = blocks[blocks.length / 2];
    double correlation = Math.abs(low) < Math.abs(high) ? low : high;
    return Math.abs(correlation) > Math.max(0.1, 5 / Math.sqrt(BLOCK * blocks.length))
        ? "neighbouring values have a correlation of " + Text.threeDigits(correlation)
        : null;
  }

  /** With the bias of a short block removed. */
  private static double correlation(double[] ranks) {
    double products = 0;
    double squares = ranks[0] * ranks[0];
    for (int i = 1; i < ranks.length; i++) {
      products += ranks[i - 1] * ranks[i];
      squares += ranks[i] * ranks[i];
    }
    return products / squares + 1.0 / ranks.length;
  }

  @Override
  public String remedy() {
    return "The error rate does not hold. Use test: anomaly, or set every to a period so long that"
        + " neighbours are independent.";
  }
}
