package io.github.flinksprt.flink.internal;

import io.github.flinksprt.Observation;
import org.jspecify.annotations.Nullable;

/**
 * What one record holds for one monitor: an observation, a problem, or neither if its value is
 * missing. It is not changed once made.
 *
 * @param tag the monitor's {@link Monitor#tag}
 */
public record Reading(
    int tag, @Nullable Observation observation, @Nullable String unit, @Nullable String problem) {
  public boolean isMissing() {
    return observation == null && problem == null;
  }
}
