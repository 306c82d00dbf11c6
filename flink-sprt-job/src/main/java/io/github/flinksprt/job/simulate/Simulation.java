package io.github.flinksprt.job.simulate;

import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Method;
import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.TestState;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.Hashes;
import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.kinds.Scenarios;
import io.github.flinksprt.monitors.kinds.Truth;
import io.github.flinksprt.monitors.text.Text;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Runs each monitor on drawn data. Every method sees the same streams. */
public final class Simulation {
  /** The most observations of one table row, when the number of runs is left open. */
  private static final double BUDGET = 5e7;

  /** With null for what the user has left open. */
  public record Request(
      List<Double> truths,
      @Nullable Integer runs,
      @Nullable Long horizon,
      Baselines baselines,
      @Nullable Double unitsPerDay,
      boolean json) {}

  private final Config config;
  private final Request request;
  private final Terminal terminal;

  public Simulation(Config config, Request request, Terminal terminal) {
    this.config = config;
    this.request = request;
    this.terminal = terminal;
  }

  public void run() throws IOException {
    List<SimulationResult> results = config.monitors().stream().map(this::simulate).toList();
    List<VerdictResult> experiments =
        config.experiments().stream()
            .map(whole -> new VerdictSimulation(whole, request, config.seed(), terminal).run())
            .toList();
    terminal.status("");
    terminal.print(
        request.json
            ? SimulationPrinter.json(results, experiments)
            : SimulationPrinter.tables(results, experiments));
  }

  private SimulationResult simulate(MonitorConfig monitor) {
    Scenarios scenarios;
    try {
      scenarios = monitor.kind().scenarios(monitor.levels(), request.baselines.rate());
    } catch (IllegalArgumentException e) {
      return new SimulationResult(
          monitor, null, 0, 0, List.of(), List.of("Cannot be simulated: " + e.getMessage() + "."));
    }
    List<String> notes = new ArrayList<>();
    List<Truth> truths = truths(scenarios, notes);
    long horizon = request.horizon != null ? request.horizon : horizon(monitor, scenarios);
    int runs =
        request.runs != null
            ? request.runs
            : (int)
                Math.max(
                    100,
                    Math.min(
                        10_000,
                        Math.rint(BUDGET / monitor.kind().simulatedCost() / (double) horizon / 100)
                            * 100));
    List<Method> methods = methods(monitor);
    AtomicLong done = new AtomicLong();
    long total = (long) runs * truths.size() * methods.size();
    List<MethodSummary> outcomes = new ArrayList<>();
    for (Truth truth : truths) {
      for (Method method : methods) {
        ThreadLocal<Evaluator> evaluators =
            ThreadLocal.withInitial(() -> Evaluator.of(monitor.test().method(method)));
        List<MethodSummary.Run> all =
            IntStream.range(0, runs)
                .parallel()
                .mapToObj(
                    run -> {
                      showProgress(monitor, done.incrementAndGet(), total);
                      return play(
                          evaluators.get(),
                          monitor.levels().watches(),
                          truth,
                          Hashes.mix(config.seed(), run),
                          horizon);
                    })
                .filter(run -> run.n() > 0)
                .toList();
        outcomes.add(MethodSummary.of(truth, method, all));
      }
    }
    if (monitor.monitor().recovers()) {
      new IncidentEnds(monitor.test(), scenarios, config.seed(), horizon)
          .note()
          .ifPresent(notes::add);
    }
    return new SimulationResult(monitor, scenarios, runs, horizon, outcomes, notes);
  }

  private List<Truth> truths(Scenarios scenarios, List<String> notes) {
    List<Truth> truths = new ArrayList<>(List.of(scenarios.truth().apply("H0", scenarios.h0())));
    if (!Double.isNaN(scenarios.h1())) {
      truths.add(scenarios.truth().apply("H1", scenarios.h1()));
    } else if (request.truths.isEmpty()) {
      notes.add("It has no single H1. Add --truth X to see one.");
    }
    for (double truth : request.truths) {
      try {
        truths.add(scenarios.truth().apply("truth", truth));
      } catch (IllegalArgumentException e) {
        notes.add("--truth " + Checks.show(truth) + " is left out: " + e.getMessage() + ".");
      }
    }
    return truths;
  }

  /**
   * Long enough for nearly every run under H1, since under H0 a test without futility never ends.
   */
  private static long horizon(MonitorConfig monitor, Scenarios scenarios) {
    double natural =
        monitor.levels().watches()
            ? Math.min(1e6, 10 * monitor.levels().plannedFalseAlarmEvery())
            : Double.isNaN(scenarios.fixedSize()) ? 10_000 : 10 * scenarios.fixedSize();
    return new BigDecimal(
            Math.max(1000, Math.min(1e8, natural)), new MathContext(1, RoundingMode.UP))
        .longValue();
  }

  /** The methods that the monitor's test can take. */
  private static List<Method> methods(MonitorConfig monitor) {
    return Arrays.stream(Method.values())
        .filter(method -> method != Method.UNBOOSTED || monitor.kind().boosts())
        .filter(method -> under(method, monitor).isPresent())
        .toList();
  }

  /** The monitor's test under that method, if it can take it. */
  static Optional<SequentialTest> under(Method method, MonitorConfig monitor) {
    try {
      SequentialTest test = monitor.test().method(method);
      Evaluator.of(test);
      return Optional.of(test);
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  /** One run. Its size is not above 0 if it ended before the change, and it is then left out. */
  static MethodSummary.Run play(
      Evaluator evaluator, boolean watches, Truth truth, long seed, long horizon) {
    Consumer<Observation> stream =
        truth.stream().apply(new SplittableRandom(Hashes.mix(seed, "data")));
    TestState state = evaluator.start(seed);
    Observation observation = new Observation();
    Result.Type verdict = Result.Type.UNDECIDED;
    for (long n = 1 - truth.warmUp(); n <= horizon; n++) {
      stream.accept(observation);
      if (!evaluator.observe(state, observation) || (watches && n <= 0)) {
        continue;
      }
      for (Result result : evaluator.results(state)) {
        // With several treatments, one rejection makes the run a rejection.
        if (result.type() != Result.Type.PROGRESS && verdict != Result.Type.REJECT) {
          verdict = result.type();
        }
      }
      if (verdict != Result.Type.UNDECIDED && evaluator.undecided(state).isEmpty()) {
        return new MethodSummary.Run(n, verdict);
      }
    }
    return new MethodSummary.Run(
        horizon, verdict == Result.Type.REJECT ? verdict : Result.Type.UNDECIDED);
  }

  private void showProgress(MonitorConfig monitor, long done, long total) {
    if (100 * done / total != 100 * (done - 1) / total) {
      int filled = (int) (30 * done / total);
      terminal.status(
          "["
              + "#".repeat(filled)
              + " ".repeat(30 - filled)
              + "] "
              + 100 * done / total
              + "% "
              + Text.printable(monitor.name()));
    }
  }
}
