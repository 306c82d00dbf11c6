package io.github.flinksprt;

import static io.github.flinksprt.GuaranteeText.percent;

import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.ExperimentPlan;
import io.github.flinksprt.internal.MetricPlan;
import io.github.flinksprt.internal.experiment.AbKernel;
import java.util.ArrayList;
import java.util.List;

/** The sentences about what an {@link Experiment} decides and guarantees. */
final class VerdictText {
  private VerdictText() {}

  static List<String> lines(ExperimentPlan plan) {
    List<String> lines = new ArrayList<>();
    boolean goals = plan.goals() > 0;
    boolean guardrails = plan.goals() < plan.metrics().size();
    String alpha = percent(plan.alpha());
    lines.add(
        "Gives each treatment one verdict against the control, "
            + plan.arms().control()
            + ". Alpha covers all treatments together, however often you look.");
    plan.metrics().forEach(metric -> lines.add(of(metric)));
    lines.add(
        "ship: "
            + (goals ? "a goal is better" : "")
            + (goals && guardrails ? ", and " : "")
            + (guardrails ? "each guardrail's margin is ruled out" : "")
            + ". Its chance is at most "
            + alpha
            + " if "
            + (goals ? "no goal is ever better" : "")
            + (goals && guardrails ? ", or if " : "")
            + (guardrails ? "a guardrail is harmed by its margin throughout." : "."));
    lines.add(
        "roll-back: "
            + (goals ? "a goal is worse" : "")
            + (goals && guardrails ? ", or " : "")
            + (guardrails ? "a guardrail is worse than its margin" : "")
            + ". Its chance is at most "
            + alpha
            + " if that is so at no time.");
    if (goals) {
      lines.add(
          "no-gain: each goal's mde is ruled out. Its chance is at most "
              + percent(plan.beta())
              + " if a goal gains its mde.");
    }
    if (plan.arms().fixed() || plan.arms().moving()) {
      lines.add(
          "broken: the units contradict the split, which happens to a sound one "
              + percent(AbKernel.SPLIT_LEVEL)
              + " of the time at most.");
    }
    lines.add(
        "inconclusive: in event time, "
            + Checks.duration(plan.maxDuration())
            + " have passed since the 100th exposure.");
    if (plan.goals() > 1) {
      lines.add("Only guardrails are protected: one goal can ship while a rarer one is harmed.");
    }
    lines.add(
        plan.decideEvery() > 0
            ? "ship and no-gain come only from the units of whole multiples of "
                + Checks.duration(plan.decideEvery())
                + "; roll-back comes at any time."
            : "It decides at every unit, so a gain that only weekdays have can ship. decide-every"
                + " prevents that.");
    return lines;
  }

  private static String of(MetricPlan metric) {
    boolean quantile = !Double.isNaN(metric.quantile());
    String level =
        quantile
            ? Checks.show(metric.quantile()) + " quantile"
            : metric.extras().trials()
                ? "conversion rate"
                : (metric.extras().per() ? "ratio of sums" : "mean")
                    + " under a cap of "
                    + Checks.show(metric.cap());
    String size = metric.absolute() ? Checks.show(metric.size()) : percent(metric.size());
    return (metric.goal() ? "Goal " : "Guardrail ")
        + metric.name()
        + ": the "
        + level
        + (metric.window() > 0
            ? ", over " + Checks.duration(metric.window()) + " from each unit's exposure"
            : "")
        + (metric.lookback() > 0
            ? " and adjusted for the " + Checks.duration(metric.lookback()) + " before"
            : "")
        + (metric.goal()
            ? ", should be "
                + (metric.lowerIsBetter() ? "lower" : "higher")
                + "; "
                + size
                + " matters."
            : ", must not be "
                + (metric.lowerIsBetter() ? "higher" : "lower")
                + " by "
                + size
                + ".")
        + (quantile || metric.extras().per() ? " Its levels are asymptotic." : "")
        + (!metric.goal()
                && !metric.absolute()
                && !quantile
                && !metric.extras().per()
                && metric.lowerIsBetter()
            ? " A relative margin is slow on a rare event, and never passes at a rate of 0; for"
                + " that, use 'margin: {absolute: X}'."
            : "");
  }
}
