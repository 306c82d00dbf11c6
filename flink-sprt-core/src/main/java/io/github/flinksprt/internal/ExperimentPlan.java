package io.github.flinksprt.internal;

import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * The checked settings of an experiment. Durations are in milliseconds.
 *
 * @param overrides by key
 * @param metrics the goals, and then the guardrails
 * @param decideEvery 0 to decide at every unit
 * @param progressEvery in units, or 0
 * @param needsTime whether a setting works only in event time
 */
public record ExperimentPlan(
    Arms arms,
    Map<String, Arms> overrides,
    List<MetricPlan> metrics,
    double alpha,
    double beta,
    long decideEvery,
    long maxDuration,
    long progressEvery,
    boolean needsTime)
    implements Serializable {
  /** Periods count from this exposure, so that a few trials before the launch do not shift them. */
  public static final int LAUNCH_EXPOSURE = 100;

  /**
   * The arms of one key.
   *
   * @param shares in the order of the names; equal unless the split is {@code fixed}
   * @param moving whether each exposure brings its split
   */
  public record Arms(String control, Map<String, Double> shares, boolean fixed, boolean moving)
      implements Serializable {
    public List<String> names() {
      return List.copyOf(shares.keySet());
    }

    /** Frozen: stored fingerprints are made of this. */
    public long fingerprint(long seed) {
      long hash = Hashes.mix(Hashes.mix(seed, control), fixed ? 0 : moving ? 1 : 2);
      for (Map.Entry<String, Double> arm : shares.entrySet()) {
        hash = Hashes.mix(Hashes.mix(hash, arm.getKey()), Double.doubleToLongBits(arm.getValue()));
      }
      return hash;
    }
  }

  public Arms armsOf(String key) {
    return overrides.getOrDefault(key, arms);
  }

  public int goals() {
    return (int) metrics.stream().filter(MetricPlan::goal).count();
  }

  /** Whether records are joined by their unit. */
  public boolean joins() {
    return metrics.get(0).window() > 0;
  }

  /** Whether each record is a row of totals. */
  public boolean hasTotals() {
    return metrics.get(0).extras().trials();
  }

  /** The lengths of the windows, each once and the shortest first. */
  public long[] windows() {
    return metrics.stream().mapToLong(MetricPlan::window).distinct().sorted().toArray();
  }

  public long longestWindow() {
    return metrics.stream().mapToLong(MetricPlan::window).max().orElseThrow();
  }

  /** Of all that the evidence depends on, but for the arms. Frozen. */
  public long fingerprint(long seed) {
    long hash =
        Hashes.mix(
            Hashes.mix(
                Hashes.mix(seed, Double.doubleToLongBits(alpha)), Double.doubleToLongBits(beta)),
            decideEvery);
    for (MetricPlan metric : metrics) {
      hash = metric.fingerprint(hash);
    }
    return hash;
  }
}
