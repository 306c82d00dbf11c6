package io.github.flinksprt.monitors.kinds;

import io.github.flinksprt.internal.ExperimentPlan;
import io.github.flinksprt.internal.MetricPlan;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * What a reader of a whole experiment's scorecards must know beside them. Durations are in
 * milliseconds, and 0 if there is none.
 *
 * @param treatments how many share alpha
 * @param overrides the same for each key that has its own arms
 */
public record Targets(
    double alpha,
    double beta,
    long decideEvery,
    boolean reportsProgress,
    int treatments,
    Map<String, Integer> overrides,
    List<Target> metrics) {
  /**
   * The settings of one metric.
   *
   * @param size a goal's mde, or a guardrail's margin
   * @param cap infinity for none
   * @param quantile NaN unless one is compared
   */
  public record Target(
      String name,
      boolean goal,
      boolean lowerIsBetter,
      double size,
      boolean absolute,
      double cap,
      double quantile,
      boolean ratio,
      long window) {}

  public static Targets of(ExperimentConfig experiment) {
    ExperimentPlan plan = experiment.plan();
    Map<String, Integer> overrides = new TreeMap<>();
    plan.overrides().forEach((key, arms) -> overrides.put(key, arms.shares().size() - 1));
    return new Targets(
        plan.alpha(),
        plan.beta(),
        plan.decideEvery(),
        experiment.monitor().progressEvery() > 0 || plan.progressEvery() > 0,
        plan.arms().shares().size() - 1,
        overrides,
        plan.metrics().stream().map(Targets::target).toList());
  }

  private static Target target(MetricPlan metric) {
    return new Target(
        metric.name(),
        metric.goal(),
        metric.lowerIsBetter(),
        metric.size(),
        metric.absolute(),
        metric.cap(),
        metric.quantile(),
        metric.extras().per(),
        metric.window());
  }

  public int treatmentsOf(String key) {
    return overrides.getOrDefault(key, treatments);
  }
}
