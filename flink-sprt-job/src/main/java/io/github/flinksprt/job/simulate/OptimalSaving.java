package io.github.flinksprt.job.simulate;

import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Method;
import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.internal.EvaluatorInternals;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.kinds.Scenarios;
import io.github.flinksprt.monitors.kinds.Truth;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Says how many observations the optimal test takes, and what it would save a monitor that is
 * boosted.
 */
public final class OptimalSaving {
  /** The observations to simulate under each hypothesis. */
  private static final double BUDGET = 1e7;

  private static final int FEWEST_RUNS = 200;

  private OptimalSaving() {}

  /** Empty unless the monitor is optimal, or is boosted and could be. */
  public static Optional<String> of(MonitorConfig monitor) {
    Method method = EvaluatorInternals.get().method(monitor.test());
    SequentialTest optimal =
        method == Method.BOOSTED || method == Method.OPTIMAL
            ? Simulation.under(Method.OPTIMAL, monitor).orElse(null)
            : null;
    if (optimal == null) {
      return Optional.empty();
    }
    double underH0 = EvaluatorInternals.get().meanSampleSize(optimal, false);
    double underH1 = EvaluatorInternals.get().meanSampleSize(optimal, true);
    String sizes =
        String.format(
            Locale.ROOT,
            "%,.2f observations on average if H0 holds, and %,.2f if H1 holds",
            underH0,
            underH1);
    if (method == Method.OPTIMAL) {
      return Optional.of("A run that is not cut short takes " + sizes + ".");
    }
    int runs = (int) Math.min(20_000, BUDGET / Math.max(underH0, underH1));
    if (runs < FEWEST_RUNS) {
      return Optional.of(
          "With 'method: optimal' it would take " + sizes + ". simulate compares the methods.");
    }
    Scenarios scenarios = monitor.kind().scenarios(monitor.levels(), Double.NaN);
    return Optional.of(
        "With 'method: optimal' it would take "
            + sizes
            + ", with the same guarantee. In simulation that saves "
            + saving(monitor.test(), optimal, scenarios.truth().apply("H0", scenarios.h0()), runs)
            + " and "
            + saving(monitor.test(), optimal, scenarios.truth().apply("H1", scenarios.h1()), runs)
            + ".");
  }

  /** Both see the same streams, so the difference is known better than either size. */
  private static String saving(
      SequentialTest boosted, SequentialTest optimal, Truth truth, int runs) {
    return String.format(
        Locale.ROOT,
        "%d%%",
        Math.round(100 * (1 - total(optimal, truth, runs) / total(boosted, truth, runs))));
  }

  private static double total(SequentialTest test, Truth truth, int runs) {
    Evaluator evaluator = Evaluator.of(test);
    return IntStream.range(0, runs)
        .mapToDouble(
            run -> (double) Simulation.play(evaluator, false, truth, run, Long.MAX_VALUE - 1).n())
        .sum();
  }
}
