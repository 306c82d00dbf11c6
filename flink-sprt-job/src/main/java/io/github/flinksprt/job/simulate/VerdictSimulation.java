package io.github.flinksprt.job.simulate;

import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.ExperimentPlan;
import io.github.flinksprt.internal.Hashes;
import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.monitors.assumptions.ReachableMargin;
import io.github.flinksprt.monitors.kinds.ExperimentConfig;
import io.github.flinksprt.monitors.text.Text;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Gives the chance of each verdict of a whole experiment, and the time that it takes. */
final class VerdictSimulation {
  /** The comparisons of a unit's metric in all rows, when the number of runs is left open. */
  private static final double BUDGET = 1e7;

  /** A row may take so many times its share, so that its fewest runs can end. */
  private static final double OVERDRAFT = 1.5;

  private static final double MOST_UNITS = 1e8;
  private static final int FEWEST_RUNS = 10;
  private static final int MOST_RUNS = 1000;

  /** The default traffic brings in max-duration so many times the units that a decision needs. */
  private static final double ROOM = 6;

  /** It brings them in so many periods, if those are shorter. */
  private static final double MOST_PERIODS = 100;

  /** The look at the end of a period costs as much as so many units. */
  private static final double LOOK = 200;

  /** A scale model keeps at least so many units for its slowest metric. */
  private static final double MODEL_UNITS = 3000;

  /** Up to this rate, an event counts as rare. */
  private static final double RARE = 0.1;

  private final ExperimentConfig experiment;
  private final ExperimentPlan plan;
  private final Simulation.Request request;
  private final long seed;
  private final Terminal terminal;
  private final List<DrawnMetric> metrics = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();

  /** By its label, the treatments' level of each metric. */
  private final Map<String, List<Double>> truths = new LinkedHashMap<>();

  VerdictSimulation(
      ExperimentConfig experiment, Simulation.Request request, long seed, Terminal terminal) {
    this.experiment = experiment;
    this.request = request;
    this.seed = seed;
    this.terminal = terminal;
    plan = experiment.plan();
  }

  VerdictResult run() {
    try {
      plan.metrics().forEach(metric -> metrics.add(new DrawnMetric(metric, request.baselines())));
    } catch (IllegalArgumentException e) {
      return new VerdictResult(
          experiment.name(),
          null,
          List.of(),
          List.of(),
          List.of("Cannot be simulated: " + e.getMessage() + "."));
    }
    String deserving = addTruths();
    VerdictRun.Setting setting = setting();
    List<VerdictResult.Row> rows = new ArrayList<>();
    truths.forEach(
        (label, levels) -> {
          terminal.status(Text.printable(experiment.name() + ": " + label));
          boolean notesWaits = label.equals(deserving) && plan.goals() < metrics.size();
          VerdictResult.Row row = play(setting, label, levels, notesWaits);
          rows.add(row);
          metrics.forEach(metric -> noteIfAwaited(metric, row));
        });
    rows.stream()
        .filter(row -> row.rate(VerdictRun.OPEN) > 0)
        .mapToLong(VerdictResult.Row::horizon)
        .min()
        .ifPresent(
            least ->
                notes.add(
                    "Runs that are open were cut off, after at least "
                        + Text.count(least)
                        + " units. --horizon N lets them go on to N."));
    if (rows.stream().anyMatch(row -> row.scale() > 1)) {
      notes.add(
          "To save time, it drew fewer units with larger effects, so the figures are approximate."
              + " --runs N draws every unit, and takes longer.");
    } else if (request.runs() == null && rows.stream().anyMatch(row -> row.runs().size() < 100)) {
      notes.add("Rows with few runs are rough. --runs N gives more, and takes longer.");
    }
    return new VerdictResult(experiment.name(), setting, assumed(setting), rows, notes);
  }

  /** Returns the label of the one that deserves to ship. */
  private String addTruths() {
    String none = "no effect";
    String gain = "goals gain mde";
    add(none, metric -> metric.baseline);
    Function<DrawnMetric, Double> gaining =
        metric -> metric.plan.goal() ? metric.gaining(metric.plan.size()) : metric.baseline;
    if (plan.goals() > 0) {
      add(gain, gaining);
    }
    for (DrawnMetric harmed : metrics.subList(plan.goals(), metrics.size())) {
      for (int margins : new int[] {1, 2}) {
        add(
            harmed.plan.name() + (margins == 1 ? " at margin" : " at 2 margins"),
            metric -> metric.equals(harmed) ? metric.harmed(margins) : gaining.apply(metric));
      }
    }
    for (double truth : request.truths()) {
      if (plan.goals() == 0) {
        notes.add(
            "--truth " + Checks.show(truth) + " is left out: it is for goals, and there is none.");
      } else {
        add(
            (truth < 0 ? "goals lose " : "goals gain ") + Checks.show(Math.abs(truth)),
            metric -> metric.plan.goal() ? metric.gaining(truth) : metric.baseline);
      }
    }
    return plan.goals() > 0 ? gain : none;
  }

  private void add(String label, Function<DrawnMetric, Double> level) {
    try {
      truths.put(label, metrics.stream().map(level).toList());
    } catch (IllegalArgumentException e) {
      notes.add("'" + label + "' is left out: " + e.getMessage() + ".");
    }
  }

  private double unitsFor(DrawnMetric metric) {
    return ReachableMargin.unitsToRuleOut(metric.standardDifference(), plan.arms(), plan.alpha());
  }

  private VerdictRun.Setting setting() {
    // The goals set the pace, so that a guardrail which cannot keep up shows.
    double needed =
        metrics.stream()
            .filter(metric -> metric.plan.goal() || plan.goals() == 0)
            .mapToDouble(this::unitsFor)
            .filter(Double::isFinite)
            .reduce(1000, Math::max);
    double periods =
        plan.decideEvery() > 0
            ? MOST_PERIODS * (double) plan.decideEvery()
            : Double.POSITIVE_INFINITY;
    double days =
        Math.min(periods, (double) (plan.maxDuration() - plan.longestWindow())) / VerdictRun.DAY;
    double unitsPerDay =
        request.unitsPerDay() != null
            ? request.unitsPerDay()
            : roundedUp(Math.min(1e12, ROOM * needed / days));
    Map<String, Double> shares = plan.arms().shares();
    return new VerdictRun.Setting(
        plan,
        experiment.monitor().timed(),
        metrics,
        shares.entrySet().stream()
            .filter(arm -> !arm.getKey().equals(plan.arms().control()))
            .min(Map.Entry.comparingByValue())
            .orElseThrow()
            .getKey(),
        unitsPerDay);
  }

  private static double roundedUp(double number) {
    return new BigDecimal(number, new MathContext(2, RoundingMode.UP)).doubleValue();
  }

  private double unitsPerRow() {
    return BUDGET / truths.size() / metrics.size() / (plan.arms().shares().size() - 1);
  }

  /** Every truth sees the same draws. Their number does not depend on the machine. */
  private VerdictResult.Row play(
      VerdictRun.Setting setting, String truth, List<Double> levels, boolean notesWaits) {
    double needed =
        metrics.stream()
            .mapToDouble(this::unitsFor)
            .filter(Double::isFinite)
            .reduce(1000, Math::max);
    // Little traffic may end the experiment before that.
    double available = setting.unitsPerDay() * (double) plan.maxDuration() / VerdictRun.DAY;
    double wanted = Math.min(needed, setting.timed() ? available / ROOM : needed) / MODEL_UNITS;
    ScaleModel model = ScaleModel.of(plan, metrics, levels, request.runs() == null ? wanted : 1);
    double looksPerUnit =
        plan.decideEvery() > 0
            ? VerdictRun.DAY / (double) plan.decideEvery() / setting.unitsPerDay()
            : 0;
    double budget = unitsPerRow() / (1 / model.scale() + LOOK * looksPerUnit);
    double affordable =
        request.runs() == null
            ? Math.max(1000, OVERDRAFT * budget / FEWEST_RUNS)
            : Math.min(MOST_UNITS, Math.max(10 * needed, OVERDRAFT * budget / FEWEST_RUNS));
    long horizon =
        request.horizon() != null
            ? request.horizon()
            : (long) roundedUp(setting.timed() ? affordable : Math.min(affordable, 10 * needed));
    List<VerdictRun.Outcome> runs = new ArrayList<>();
    int batch = request.runs() != null ? request.runs() : FEWEST_RUNS;
    do {
      runs.addAll(
          IntStream.range(runs.size(), runs.size() + batch)
              .parallel()
              .mapToObj(
                  run ->
                      new VerdictRun(setting, model, notesWaits, Hashes.mix(seed, run))
                          .play(horizon))
              .toList());
    } while (request.runs() == null
        && runs.size() < MOST_RUNS
        && runs.stream().mapToLong(VerdictRun.Outcome::units).average().orElseThrow()
                * (runs.size() + batch)
            <= budget);
    return new VerdictResult.Row(truth, model.scale(), horizon, runs);
  }

  private void noteIfAwaited(DrawnMetric metric, VerdictResult.Row row) {
    long held =
        row.runs().stream().filter(run -> run.awaited().contains(metric.plan.name())).count();
    if (2 * held < row.runs().size()) {
      return;
    }
    double needed = unitsFor(metric);
    notes.add(
        "Under '"
            + row.truth()
            + "', guardrail "
            + metric.plan.name()
            + " is what holds ship back in "
            + Math.round(100.0 * (double) held / row.runs().size())
            + "% of the runs. "
            + (Double.isFinite(needed)
                ? "It needs " + ReachableMargin.roughly(needed) + " units or more. "
                : "")
            + (ReachableMargin.concerns(metric.plan) && metric.rate(metric.baseline) <= RARE
                ? "A relative margin is slow on a rare event, and never passes at a rate of 0."
                    + " Here it tolerates "
                    + Text.threeDigits(metric.difference())
                    + "; if you can bear more, say so with 'margin: {absolute: X}'."
                : "A wider margin would pass sooner."));
  }

  private List<String> assumed(VerdictRun.Setting setting) {
    List<String> lines = new ArrayList<>();
    lines.add(
        (setting.unitsPerDay() < 10
                ? Checks.show(setting.unitsPerDay())
                : Text.count(Math.round(setting.unitsPerDay())))
            + " new units come each day, evenly"
            + (plan.arms().fixed() ? "" : " and under an even split")
            + (plan.hasTotals()
                ? ", as totals of each " + Checks.duration(setting.rowsEvery())
                : "")
            + "."
            + (request.unitsPerDay() == null
                ? " That is a guess: give yours as --units-per-day N."
                : ""));
    metrics.forEach(metric -> lines.add("In the control, " + metric.describe()));
    String guessed =
        metrics.stream()
            .filter(metric -> metric.guessed)
            .map(metric -> " --baseline " + metric.plan.name() + "=X")
            .collect(Collectors.joining());
    if (!guessed.isEmpty()) {
      lines.add("Levels that you have not given are guesses: add" + guessed + ".");
    }
    if (metrics.size() > 1) {
      lines.add(
          "The metrics are independent."
              + (plan.goals() > 0 && plan.goals() < metrics.size()
                  ? " Where a guardrail is harmed, the goals gain their mde."
                  : ""));
    }
    if (plan.arms().shares().size() > 2) {
      lines.add(
          "All treatments have the same effect, and the verdict is that of "
              + setting.treatment()
              + ".");
    }
    if (!plan.overrides().isEmpty()) {
      lines.add("The split is the monitor's own, and none of its overrides.");
    }
    return lines;
  }
}
