package io.github.flinksprt.monitors.assumptions;

import io.github.flinksprt.monitors.text.Text;
import org.jspecify.annotations.Nullable;

/**
 * Checks that a key has as much history as an anomaly monitor needs to reach its rate of false
 * alarms.
 *
 * @param millis the time per false alarm, or 0 if {@code observations} holds it
 */
public record EnoughHistory(double observations, long millis) implements Assumption {
  @Override
  public String fault() {
    return "a short history";
  }

  @Override
  public int fewest() {
    return 1;
  }

  @Override
  public @Nullable String violation(Sample sample) {
    double share =
        millis > 0 ? (double) sample.span() / (double) millis : sample.size() / observations;
    return share < 1 && sample.size() < Sample.MOST
        ? "the data covers " + Text.threeDigits(100 * share) + "% of false-alarm-every"
        : null;
  }

  @Override
  public String remedy() {
    return "Until a key has that much, heavy tails can give more false alarms than asked. This"
        + " passes with time, or start from older data.";
  }
}
