package io.github.flinksprt.job.simulate;

import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Method;
import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.Sprt;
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
    Optional<SequentialTest> drawn = randomized(optimal);
    if (method == Method.OPTIMAL) {
      return Optional.of(
          "A run that is not cut short takes "
              + sizes(optimal)
              + "."
              + drawn
                  .map(test -> " With 'randomize: true' it would take " + sizes(test) + ".")
                  .orElse(""));
    }
    SequentialTest best = drawn.orElse(optimal);
    String offer =
        "With 'method: optimal'"
            + (drawn.isPresent() ? " and 'randomize: true'" : "")
            + ", a run that is not cut short would take "
            + sizes(best)
            + ", with the same guarantee. ";
    int runs = (int) Math.min(20_000, BUDGET / Math.max(size(best, false), size(best, true)));
    if (runs < FEWEST_RUNS) {
      return Optional.of(offer + "simulate compares the methods.");
    }
    Scenarios scenarios = monitor.kind().scenarios(monitor.levels(), Double.NaN);
    return Optional.of(
        offer
            + "In simulation that saves "
            + saving(monitor.test(), best, scenarios.truth().apply("H0", scenarios.h0()), runs)
            + " and "
            + saving(monitor.test(), best, scenarios.truth().apply("H1", scenarios.h1()), runs)
            + ".");
  }

  /** The same test with a draw, if it is one of counts for which that is worth a hundredth. */
  private static Optional<SequentialTest> randomized(SequentialTest optimal) {
    try {
      SequentialTest drawn = ((Sprt) optimal).randomize();
      return size(drawn, false) + size(drawn, true)
              < 0.99 * (size(optimal, false) + size(optimal, true))
          ? Optional.of(drawn)
          : Optional.empty();
    } catch (IllegalArgumentException continuous) {
      return Optional.empty();
    }
  }

  private static double size(SequentialTest optimal, boolean alternative) {
    return EvaluatorInternals.get().meanSampleSize(optimal, alternative);
  }

  private static String sizes(SequentialTest optimal) {
    String number = EvaluatorInternals.get().knowsSampleSize(optimal) ? "%,.2f" : "about %,.0f";
    return String.format(
        Locale.ROOT,
        number + " observations on average if H0 holds, and " + number + " if H1 holds",
        size(optimal, false),
        size(optimal, true));
  }

  /** Both see the same streams, so the difference is known better than either size. */
  private static String saving(
      SequentialTest boosted, SequentialTest optimal, Truth truth, int runs) {
    long percent =
        Math.round(100 * (1 - total(optimal, truth, runs) / total(boosted, truth, runs)));
    return percent < 0 ? "nothing (it takes " + -percent + "% more)" : percent + "%";
  }

  private static double total(SequentialTest test, Truth truth, int runs) {
    Evaluator evaluator = Evaluator.of(test);
    return IntStream.range(0, runs)
        .mapToDouble(
            run -> (double) Simulation.play(evaluator, false, truth, run, Long.MAX_VALUE - 1).n())
        .sum();
  }
}
