package io.github.flinksprt.monitors.assumptions;

import io.github.flinksprt.Observation;
import java.util.List;

/** The first observations that one monitor took on one key, in order. */
public record Sample(String key, List<Observation> observations) {
  /** No sample is longer. */
  public static final int MOST = 300_000;

  public int size() {
    return observations.size();
  }

  double[] values() {
    return observations.stream().mapToDouble(Observation::value).toArray();
  }

  /** The milliseconds from the first observation to the last, or 0 without times. */
  long span() {
    long first = observations.get(0).time();
    return first == Observation.NO_TIME ? 0 : observations.get(size() - 1).time() - first;
  }
}
