package io.github.flinksprt.flink;

import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.UnitParts;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one record says of an experiment. An exposure has a key, a unit and an arm. An outcome needs
 * only the unit, and counts in every experiment in which that unit's window is open. Without a
 * window there is no unit, and each record has its key, its arm and its values.
 */
public final class ExperimentRecord {
  final Observation armAndSplit = new Observation();
  final UnitParts parts;
  @Nullable String key;
  @Nullable String unit;
  private final List<String> metrics;

  ExperimentRecord(List<String> metrics) {
    this.metrics = metrics;
    parts = new UnitParts(metrics.size()).exposure(true);
  }

  /** Names the experiment. */
  public ExperimentRecord key(@Nullable String key) {
    this.key = key;
    return this;
  }

  /** Names the user, or whatever else was assigned. */
  public ExperimentRecord unit(@Nullable String unit) {
    this.unit = unit;
    return this;
  }

  public ExperimentRecord arm(@Nullable String arm) {
    armAndSplit.arm(arm);
    return this;
  }

  /**
   * For a split that moves: the weights by which the unit was assigned, in the order of the arms'
   * names.
   */
  public ExperimentRecord split(double... weights) {
    armAndSplit.split(weights.clone());
    return this;
  }

  /** Says whether a record with an arm is an exposure. By default it is. */
  public ExperimentRecord exposure(boolean is) {
    parts.exposure(is);
    return this;
  }

  /** Sets a metric's value. NaN is missing. */
  public ExperimentRecord value(String metric, double value) {
    parts.value(indexOf(metric), value);
    return this;
  }

  /** Sets a ratio's denominator, or the trials of a row of totals. */
  public ExperimentRecord per(String metric, double per) {
    parts.per(indexOf(metric), per);
    return this;
  }

  /** On an exposure, sets what was known of the unit before. */
  public ExperimentRecord covariate(String metric, double covariate) {
    parts.covariate(indexOf(metric), covariate);
    return this;
  }

  /**
   * Without a window, says that the record is not meant for this metric. Values that are merely
   * missing break the split if one arm lacks more of them.
   */
  public ExperimentRecord exclude(String metric) {
    parts.exclude(indexOf(metric));
    return this;
  }

  private int indexOf(String metric) {
    int index = metrics.indexOf(metric);
    if (index < 0) {
      throw new IllegalArgumentException(
          "The experiment has no metric '" + metric + "', only " + metrics);
    }
    return index;
  }
}
