package io.github.flinksprt.monitors.assumptions;

import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.monitors.text.Text;
import org.jspecify.annotations.Nullable;

/**
 * Checks the {@code sd} of a Gaussian test. It is NaN if each observation brings its own, with a
 * forecast.
 */
public record RightSd(double sd) implements Assumption {
  @Override
  public String fault() {
    return "a wrong sd";
  }

  @Override
  public int fewest() {
    return 30;
  }

  @Override
  public @Nullable String violation(Sample sample) {
    boolean forecast = Double.isNaN(sd);
    double ratio =
        Math.sqrt(
            Spread.variance(
                sample.observations().stream()
                    .mapToDouble(
                        next ->
                            forecast ? (next.value() - next.h0()) / next.sd() : next.value() / sd)
                    .toArray()));
    double chance = 4 / Math.sqrt(sample.size());
    if (ratio < Math.max(1.1, 1 + chance) && ratio > Math.min(0.7, 1 / (1 + 2 * chance))) {
      return null;
    }
    return forecast
        ? "the forecasts' errors are about " + Text.threeDigits(ratio) + " times their sd"
        : "the values have an sd of about "
            + Text.threeDigits(ratio * sd)
            + ", not "
            + Checks.show(sd);
  }

  @Override
  public String remedy() {
    return "An sd that is too small gives false decisions, and one that is too large makes the test"
        + " slow. Correct sd, or use test: conformal, which needs none.";
  }
}
