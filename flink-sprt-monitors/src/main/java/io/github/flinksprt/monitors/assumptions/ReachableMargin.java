package io.github.flinksprt.monitors.assumptions;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.ExperimentPlan;
import io.github.flinksprt.internal.MetricPlan;
import io.github.flinksprt.monitors.text.Text;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Checks that a harmless treatment can pass a guardrail's relative margin before the experiment
 * ends, at the sample's rate and traffic.
 */
public record ReachableMargin(ExperimentPlan plan, MetricPlan metric) implements Assumption {
  /** Without times the traffic is unknown, and so many units count as within reach. */
  private static final double WITHIN_REACH = 1e6;

  /** A sample without an event may well come from a rate that gives so many. */
  private static final double UNSEEN_EVENTS = 3;

  /** Whether it is a guardrail with a relative margin, which could have an absolute one. */
  public static boolean concerns(MetricPlan metric) {
    return !metric.goal()
        && !metric.absolute()
        && !metric.extras().per()
        && Double.isNaN(metric.quantile());
  }

  /**
   * About how many units of all arms the smallest treatment needs, to rule out a difference that is
   * so many of a unit's standard deviations from the truth. This is Wald's approximation: the log
   * of the threshold over the information in one unit.
   */
  public static double unitsToRuleOut(double difference, ExperimentPlan.Arms arms, double alpha) {
    Map<String, Double> treatments = new HashMap<>(arms.shares());
    double control = requireNonNull(treatments.remove(arms.control()));
    return 2
        * Math.log(treatments.size() / alpha)
        * (1 / control + 1 / Collections.min(treatments.values()))
        / (difference * difference);
  }

  /** A rough number of units, to two digits. */
  public static String roughly(double units) {
    return Text.count(new BigDecimal(Math.min(units, 1e18), new MathContext(2)).longValue());
  }

  @Override
  public String fault() {
    return "a margin that is out of reach";
  }

  @Override
  public @Nullable String violation(Sample sample) {
    boolean totals = metric.extras().trials();
    double units = 0;
    double sum = 0;
    double squares = 0;
    for (Observation unit : sample.observations()) {
      double value = Math.min(unit.value(), metric.cap());
      units += totals ? unit.trials() : 1;
      sum += value;
      squares += totals ? value : value * value;
    }
    double relativeVariance = units * (sum > 0 ? squares / sum / sum : 1 / UNSEEN_EVENTS) - 1;
    double needed =
        unitsToRuleOut(
            metric.size() / Math.sqrt(relativeVariance), plan.armsOf(sample.key()), plan.alpha());
    double available =
        sample.span() > 0
            ? units * (double) (plan.maxDuration() - metric.window()) / (double) sample.span()
            : Math.max(units, WITHIN_REACH);
    if (!(needed > available)) {
      return null;
    }
    return "its mean is "
        + Text.threeDigits(sum / units)
        + ", so a harmless treatment needs "
        + (sum > 0 ? "about " : "more than ")
        + roughly(needed)
        + " units to pass"
        + (sample.span() > 0
            ? ", and the "
                + Checks.duration(plan.maxDuration())
                + " of max-duration bring about "
                + roughly(available)
            : "");
  }

  @Override
  public String remedy() {
    return "A relative margin is slow on a rare event. Give the harm that you tolerate in the"
        + " metric's own units, as 'margin: {absolute: X}', and try it with simulate.";
  }
}
