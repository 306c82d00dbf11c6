package io.github.flinksprt.job;

import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.ExperimentPlan;
import io.github.flinksprt.internal.MetricPlan;
import io.github.flinksprt.internal.UnitParts;
import io.github.flinksprt.monitors.assumptions.Assumption;
import io.github.flinksprt.monitors.assumptions.ReachableMargin;
import io.github.flinksprt.monitors.assumptions.SoundCap;
import java.util.ArrayList;
import java.util.List;

/** Holds the units of one goal or guardrail against its settings. */
final class MetricCheck {
  private final int index;
  private final MetricPlan metric;
  private final Samples samples;
  private final List<Assumption> assumptions = new ArrayList<>();

  // Of all units, also those beyond the samples.
  private boolean anyValue;
  private boolean anyPer;

  MetricCheck(ExperimentPlan plan, int index, Samples samples) {
    this.index = index;
    this.samples = samples;
    metric = plan.metrics().get(index);
    if (Double.isFinite(metric.cap())) {
      assumptions.add(new SoundCap(metric.cap(), false));
    }
    if (ReachableMargin.concerns(metric)) {
      assumptions.add(new ReachableMargin(plan, metric));
    }
  }

  void add(String key, UnitParts parts, long time) {
    if (!Double.isNaN(parts.value(index))) {
      anyValue |= parts.value(index) > 0;
      anyPer |= parts.per(index) > 0;
      samples.add(key, new Observation().value(parts.value(index)).trials(parts.per(index)), time);
    }
  }

  /** Whether it has had enough units to judge. */
  boolean isJudged() {
    return assumptions.isEmpty() || samples.canJudge(assumptions);
  }

  List<String> warnings() {
    String name = (metric.goal() ? "goal " : "guardrail ") + metric.name();
    if (samples.isEmpty()) {
      return List.of(
          metric.window() > 0
              ? name
                  + " cannot be checked: no unit's window of "
                  + Checks.duration(metric.window())
                  + " closes within the data."
              : name + " is missing for every unit. Check its where and the names of its fields.");
    } else if (metric.extras().per() && !anyPer) {
      return List.of(name + " has a per of 0 for every unit. Check its per and its where.");
    } else if (!anyValue) {
      return List.of(
          name + " is 0 for every unit. Check its value and its where: " + consequenceOfZeros());
    }
    return samples.violations(assumptions).stream().map(text -> name + " has " + text).toList();
  }

  private String consequenceOfZeros() {
    if (metric.goal()) {
      return "as it is, it can show no gain.";
    } else if (metric.absolute()) {
      return "if they match nothing, it passes as safe whatever the treatment does.";
    }
    return "a relative margin never passes at a rate of 0."
        + (ReachableMargin.concerns(metric)
            ? " If the event is just that rare, use 'margin: {absolute: X}'."
            : "");
  }
}
