package io.github.flinksprt.monitors.assumptions;

import io.github.flinksprt.Observation;
import io.github.flinksprt.monitors.text.Text;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Checks that values vary no more than their family allows at their own mean.
 *
 * @param variance estimates the family's variance, without bias, from the mean of two values
 */
public record NoOverdispersion(String family, DoubleUnaryOperator variance) implements Assumption {
  @Override
  public String fault() {
    return "overdispersion";
  }

  @Override
  public @Nullable String violation(Sample sample) {
    List<Observation> all = sample.observations();
    // Each step is held against the variance at the mean of its two ends, so the level may move.
    double squares = 0;
    double allowed = 0;
    double largest = 0;
    for (int i = 1; i < all.size(); i++) {
      double step =
          all.get(i).value()
              - all.get(i - 1).value()
              - (forecast(all.get(i)) - forecast(all.get(i - 1)));
      squares += step * step / 2;
      largest = Math.max(largest, step * step / 2);
      allowed += variance.applyAsDouble((all.get(i).value() + all.get(i - 1).value()) / 2);
    }
    double ratio = (squares - largest) / allowed;
    long informative = all.stream().filter(next -> next.value() != 0).count();
    return ratio > Math.max(1.15, 1 + 7 / Math.sqrt((double) informative))
        ? "the values vary about "
            + Text.threeDigits(ratio)
            + " times as much as "
            + family
            + " ones"
        : null;
  }

  private static double forecast(Observation observation) {
    return Double.isNaN(observation.h0()) ? 0 : observation.h0();
  }

  @Override
  public String remedy() {
    return "Ordinary bursts will give false decisions. Use test: conformal, or test: anomaly if the"
        + " level moves.";
  }
}
