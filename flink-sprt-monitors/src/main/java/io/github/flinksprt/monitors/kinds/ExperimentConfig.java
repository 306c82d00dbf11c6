package io.github.flinksprt.monitors.kinds;

import io.github.flinksprt.Experiment;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.ExperimentPlan;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * One monitor with {@code test: experiment}: what the engine runs, and the fields that it reads.
 *
 * @param inputs the arm, the unit, the split and the monitor's {@code where}
 * @param metrics the numbers and the {@code where} of each, in the order of the plan
 */
public record ExperimentConfig(
    ExperimentMonitor monitor,
    Experiment experiment,
    Inputs inputs,
    Condition exposure,
    List<Inputs> metrics)
    implements Serializable {
  public String name() {
    return monitor.name();
  }

  public ExperimentPlan plan() {
    return monitor.plan();
  }

  /** A sentence for each setting that is valid, but probably not what was meant. */
  public List<String> doubts() {
    long period = plan().decideEvery();
    Stream<String> windows =
        plan().metrics().stream()
            .filter(metric -> metric.goal() && period > 0 && metric.window() % period != 0)
            .map(
                goal ->
                    "the window of goal "
                        + goal.name()
                        + ", "
                        + Checks.duration(goal.window())
                        + ", is no whole multiple of decide-every. If units return, their first"
                        + " exposures crowd into the first days, and a gain that only those days"
                        + " have can ship.");
    Stream<Condition> conditions =
        Stream.concat(
            Stream.of(inputs.where(), exposure),
            metrics.stream()
                .flatMap(
                    metric ->
                        Stream.concat(
                            Stream.of(metric.where()),
                            metric.numbers().values().stream()
                                .map(Inputs.Source::when)
                                .filter(Objects::nonNull))));
    return Stream.concat(windows, conditions.flatMap(condition -> condition.doubts().stream()))
        .toList();
  }
}
