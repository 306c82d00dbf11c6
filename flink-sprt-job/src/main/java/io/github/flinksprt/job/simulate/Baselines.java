package io.github.flinksprt.job.simulate;

import io.github.flinksprt.internal.MetricPlan;
import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.monitors.text.Failure;
import io.github.flinksprt.monitors.text.Text;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What {@code --baseline} says of the control.
 *
 * @param rate for all that has no level of its own, or NaN
 * @param levels by the name of a goal or guardrail
 */
public record Baselines(double rate, Map<String, Double> levels) {
  /** Reads each as {@code RATE} or {@code METRIC=VALUE}. */
  public static Baselines parse(List<String> options, Config config) {
    List<String> metrics =
        config.experiments().stream()
            .flatMap(experiment -> experiment.plan().metrics().stream())
            .map(MetricPlan::name)
            .toList();
    double rate = Double.NaN;
    Map<String, Double> levels = new HashMap<>();
    for (String option : options) {
      int sign = option.lastIndexOf('=');
      double number = number(option.substring(sign + 1));
      if (sign < 0) {
        demand(number > 0 && number < 1, "is a conversion rate between 0 and 1, such as 0.1.");
        demand(Double.isNaN(rate), "takes one rate. Give others as METRIC=VALUE.");
        rate = number;
      } else {
        String metric = option.substring(0, sign);
        String name = Text.quote(metric);
        demand(
            metrics.contains(metric),
            "names "
                + name
                + ", which is no goal or guardrail."
                + Text.suggestion(metric, metrics));
        demand(number >= 0 && number <= 1e100, "needs a number from 0 for " + name + ".");
        demand(levels.put(metric, number) == null, "names " + name + " twice.");
      }
    }
    return new Baselines(rate, levels);
  }

  private static double number(String text) {
    try {
      return Double.parseDouble(text);
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }

  private static void demand(boolean condition, String otherwise) {
    if (!condition) {
      throw Failure.usage("--baseline " + otherwise);
    }
  }
}
