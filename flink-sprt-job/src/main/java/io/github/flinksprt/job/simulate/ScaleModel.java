package io.github.flinksprt.job.simulate;

import io.github.flinksprt.internal.ExperimentPlan;
import java.util.ArrayList;
import java.util.List;

/**
 * An experiment under one truth, in which each unit holds the information of {@code scale} real
 * ones. A rare event is made so many times as frequent, and the rest comes from differences that
 * are wider by its root. Its evidence then follows nearly the same path in time, at less cost.
 *
 * @param treated the treatments' level of each metric
 */
record ScaleModel(
    ExperimentPlan plan, List<DrawnMetric> metrics, List<Double> treated, double scale) {
  // Up to this rate and this relative difference, the variance keeps near to what that assumes.
  private static final double HIGHEST_RATE = 0.1;
  private static final double WIDEST = 0.3;

  /** A smaller scale is not worth its error. */
  private static final double LEAST = 2;

  /** At the scale that is wanted, or the largest that all metrics allow. */
  static ScaleModel of(
      ExperimentPlan plan, List<DrawnMetric> metrics, List<Double> treated, double wanted) {
    double scale = wanted;
    for (int i = 0; i < metrics.size(); i++) {
      DrawnMetric metric = metrics.get(i);
      double widest = Math.max(metric.difference(), Math.abs(treated.get(i) - metric.baseline) / 2);
      double wider = widest > 0 ? Math.max(1, WIDEST * metric.room() / widest) : 1;
      scale = Math.min(scale, mostTimes(metric, treated.get(i)) * wider * wider);
    }
    if (scale < LEAST) {
      return new ScaleModel(plan, metrics, treated, 1);
    }
    List<DrawnMetric> stretched = new ArrayList<>();
    List<Double> levels = new ArrayList<>();
    for (int i = 0; i < metrics.size(); i++) {
      DrawnMetric metric = metrics.get(i);
      double times = Math.min(scale, mostTimes(metric, treated.get(i)));
      double wider = Math.sqrt(scale / times);
      stretched.add(metric.stretched(times, wider));
      levels.add(times * (metric.baseline + wider * (treated.get(i) - metric.baseline)));
    }
    return new ScaleModel(
        new ExperimentPlan(
            plan.arms(),
            plan.overrides(),
            stretched.stream().map(metric -> metric.plan).toList(),
            plan.alpha(),
            plan.beta(),
            plan.decideEvery(),
            plan.maxDuration(),
            plan.progressEvery(),
            plan.needsTime()),
        stretched,
        levels,
        scale);
  }

  private static double mostTimes(DrawnMetric metric, double treated) {
    double highest = Math.max(treated, metric.plan.absolute() ? metric.difference() : 0);
    return Math.max(1, HIGHEST_RATE / metric.rate(Math.max(metric.baseline, highest)));
  }
}
