package io.github.flinksprt.job.simulate;

import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Result;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.kinds.Scenarios;
import io.github.flinksprt.monitors.kinds.Truth;
import java.util.Locale;
import java.util.Optional;

/** Says how often a monitor with {@code max-samples} still finds a true H1. */
public final class PowerLeft {
  /** The observations to simulate. */
  private static final double BUDGET = 2e7;

  private static final int MOST_RUNS = 10_000;
  private static final int FEWEST_RUNS = 100;

  /** An experiment's config does not say its conversion rate. */
  private static final double BASELINE = 0.1;

  private static final String ELSEWHERE =
      "max-samples may end a run before it finds a true change. simulate, with --truth, gives the"
          + " power that is left.";

  private PowerLeft() {}

  /** Empty unless the monitor has {@code max-samples}, and can reject. */
  public static Optional<String> of(MonitorConfig monitor) {
    return monitor.written().containsKey("max-samples")
        ? Optional.of(sentence(monitor))
        : Optional.empty();
  }

  private static String sentence(MonitorConfig monitor) {
    Scenarios scenarios;
    try {
      scenarios = monitor.kind().scenarios(monitor.levels(), BASELINE);
    } catch (IllegalArgumentException e) {
      return "max-samples may end a run before it finds a true change. How often cannot be"
          + " simulated: "
          + e.getMessage()
          + ".";
    }
    if (Double.isNaN(scenarios.h1())) {
      return ELSEWHERE;
    }
    Truth truth = scenarios.truth().apply("H1", scenarios.h1());
    Evaluator evaluator = Evaluator.of(monitor.test());
    int runs = 0;
    int rejected = 0;
    int cut = 0;
    for (long left = (long) (BUDGET / monitor.kind().simulatedCost());
        left > 0 && runs < MOST_RUNS; ) {
      MethodSummary.Run run = Simulation.play(evaluator, false, truth, runs, left);
      left -= run.n();
      runs += left > 0 ? 1 : 0;
      rejected += left > 0 && run.type() == Result.Type.REJECT ? 1 : 0;
      cut += left > 0 && run.type() == Result.Type.INCONCLUSIVE ? 1 : 0;
    }
    if (runs < FEWEST_RUNS) {
      return ELSEWHERE;
    }
    return String.format(
        Locale.ROOT,
        "Under max-samples its power is about %.0f%%: if H1 holds, that share of simulated runs"
            + " rejects, and %.0f%% end INCONCLUSIVE.%s",
        100.0 * rejected / runs,
        100.0 * cut / runs,
        monitor.test().arms().isEmpty()
            ? ""
            : " The truth there is "
                + scenarios.meaning().split(";", 2)[0]
                + "; simulate takes your --baseline.");
  }
}
