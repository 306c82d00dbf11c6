package io.github.flinksprt.monitors.assumptions;

import io.github.flinksprt.Observation;
import io.github.flinksprt.monitors.text.Text;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Checks that values far from the others are as rare as the normal distribution makes them. */
public record NormalTails(ToDoubleFunction<Observation> score) implements Assumption {
  /** The 90th percentile of the size of a standard normal value. */
  private static final double NINETIETH = 1.645;

  /** Beyond this many standard deviations lie 7 in a million normal values. */
  private static final double FAR = 4.5;

  @Override
  public String fault() {
    return "heavy tails";
  }

  @Override
  public @Nullable String violation(Sample sample) {
    double[] steps = Spread.steps(sample.observations().stream().mapToDouble(score).toArray());
    double limit = FAR * steps[steps.length * 9 / 10] / NINETIETH;
    long far = Arrays.stream(steps).filter(step -> step > limit).count();
    return far >= Math.max(6, steps.length / 2000)
        ? far
            + " of "
            + Text.count(steps.length)
            + " steps between values lie beyond "
            + FAR
            + " standard deviations"
        : null;
  }

  @Override
  public String remedy() {
    return "One such value can decide the test. Use test: conformal, which assumes no"
        + " distribution.";
  }
}
