package io.github.flinksprt.monitors.assumptions;

import io.github.flinksprt.Observation;
import io.github.flinksprt.monitors.text.Text;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;

/**
 * Checks that the level neither trends nor wanders slowly. The data is cut into parts, and the
 * median step between their mean ranks is held against the spread within them, so one shift does
 * not count.
 */
public record SteadyLevel(ToDoubleFunction<Observation> score) implements Assumption {
  /**
   * By the number of parts, the multiple of its usual size that the median step seldom reaches by
   * chance.
   */
  private static final Map<Integer, Double> LIMITS = Map.of(6, 5.0, 12, 3.6, 40, 2.3);

  /** The median size of the difference of two standard normal values. */
  private static final double USUAL_STEP = 0.954;

  @Override
  public String fault() {
    return "a level that keeps moving";
  }

  @Override
  public int fewest() {
    return 400;
  }

  @Override
  public @Nullable String violation(Sample sample) {
    double[] ranks =
        Ranks.centred(
            sample.observations().stream().mapToDouble(score).toArray(), 0, sample.size());
    return LIMITS.entrySet().stream()
            .anyMatch(limit -> medianStep(ranks, limit.getKey()) > limit.getValue())
        ? "it trends or wanders over the " + Text.count(sample.size()) + " values"
        : null;
  }

  private static double medianStep(double[] ranks, int parts) {
    int length = ranks.length / parts;
    double[] means =
        IntStream.range(0, parts)
            .mapToDouble(part -> StatUtils.mean(ranks, part * length, length))
            .toArray();
    double[] variances =
        IntStream.range(0, parts)
            .mapToDouble(part -> StatUtils.variance(ranks, part * length, length))
            .toArray();
    double[] steps =
        IntStream.range(1, parts)
            .mapToDouble(
                part ->
                    Math.abs(means[part] - means[part - 1])
                        / Math.sqrt((variances[part] + variances[part - 1]) / 2 / length))
            .map(step -> Double.isNaN(step) ? 0 : step)
            .sorted()
            .toArray();
    return steps[steps.length / 2] / USUAL_STEP;
  }

  @Override
  public String remedy() {
    return "It will be reported as a change again and again. Use test: anomaly, which follows the"
        + " level.";
  }
}
