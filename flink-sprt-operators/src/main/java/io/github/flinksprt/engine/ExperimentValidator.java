package io.github.flinksprt.engine;

import io.github.flinksprt.Observation;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.engine.spi.VerdictRules;
import io.github.flinksprt.internal.Extras;
import io.github.flinksprt.internal.MetricPlan;
import io.github.flinksprt.internal.UnitParts;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks what a record holds for a whole experiment, and makes it a {@link Reading}. */
public final class ExperimentValidator {
  private final int tag;
  private final boolean joins;
  private final List<MetricPlan> metrics;
  private final VerdictRules rules;

  public ExperimentValidator(ExperimentMonitor monitor) {
    tag = monitor.tag();
    joins = monitor.plan().joins();
    metrics = monitor.plan().metrics();
    rules = new VerdictRules(monitor);
  }

  public Reading unusable(String problem, @Nullable String arm) {
    return Reading.refused(tag, problem, arm);
  }

  /**
   * Null if the record is neither an exposure nor an outcome. A reading with an arm belongs to the
   * record's key, and one without needs none. It keeps the observation and the parts.
   *
   * @param record has the arm and the split
   * @param parts say whether a record with an arm is meant as an exposure
   */
  public @Nullable Reading read(
      @Nullable String key, @Nullable String unit, Observation record, UnitParts parts) {
    String arm = record.arm();
    boolean exposure = parts.isExposure();
    if (!joins) {
      dropHalves(parts);
    }
    boolean outcome = parts.addsToAny();
    if (joins
        ? !outcome && (arm == null || (!exposure && (key == null || unit == null)))
        : !exposure || (arm == null && !outcome)) {
      return null;
    } else if (joins && unit == null) {
      return unusable("the record has no unit", arm);
    } else if (!joins && arm == null) {
      return unusable("the record has no arm", null);
    } else if (key == null && !(joins && outcome)) {
      return unusable("the record has an arm, but no key", arm);
    }
    String problem = rules.of(key == null ? "" : key).rule().problem(parts);
    if (key == null || arm == null) {
      record.arm(null);
      parts.exposure(false);
    } else if (problem == null && exposure) {
      problem = rules.of(key).rule().armProblem(record);
    }
    return problem != null ? unusable(problem, arm) : Reading.of(tag, record, unit, parts);
  }

  /** Without a window, a value and its denominator must come together. */
  private void dropHalves(UnitParts parts) {
    for (int i = 0; i < metrics.size(); i++) {
      Extras extras = metrics.get(i).extras();
      if (Double.isNaN(parts.value(i))
          || ((extras.per() || extras.trials()) && Double.isNaN(parts.per(i)))) {
        parts.value(i, Double.NaN).per(i, Double.NaN);
      }
    }
  }
}
