package io.github.flinksprt;

import static io.github.flinksprt.internal.Checks.require;
import static java.util.Objects.requireNonNull;

import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.ExperimentPlan;
import io.github.flinksprt.internal.MetricPlan;
import io.github.flinksprt.internal.kernel.Split;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * An immutable description of a whole experiment, whose goals and guardrails give one verdict for
 * each treatment. With a {@link #window}, units are followed from their exposure; without, each
 * record is a unit, as in a canary.
 *
 * <p>With T treatments, G goals and H guardrails, and {@code a = alpha / T}, the verdict is the
 * first of these to hold on the evidence as it stands:
 *
 * <ol>
 *   <li>{@code broken}: the units contradict the split, at 0.001.
 *   <li>{@code roll-back}: a goal is worse, or a guardrail is worse than its margin, at {@code a /
 *       (G + H)}.
 *   <li>{@code ship}: a goal is better at {@code a / G}, if there are any, and each guardrail's
 *       margin is ruled out at {@code a}.
 *   <li>{@code no-gain}: each goal's {@code mde} is ruled out at beta, and none is better.
 *   <li>{@code inconclusive}: {@link #maxDuration} has passed.
 * </ol>
 *
 * <p>Schultzberg, Ankargren and Frånberg give this rule for a fixed horizon, in <a
 * href="https://arxiv.org/abs/2402.11609">Risk-aware product decisions in A/B tests with multiple
 * metrics</a>. Each metric is compared as in an {@link AbTest}.
 */
public final class Experiment implements Serializable {
  private static final long serialVersionUID = 1;

  private static final long DEFAULT_MAX_DURATION = Duration.ofDays(90).toMillis();
  private static final int MOST_METRICS = 100;

  /** A metric's standing is stored for each period by which it is ahead of the slowest. */
  private static final int MOST_PERIODS_PER_WINDOW = 400;

  // These change only in a copy that nobody holds yet. Durations are 0 if not set.
  private ExperimentPlan.Arms arms;
  private final Map<String, ExperimentPlan.Arms> overrides = new HashMap<>();
  private final List<Metric> goals = new ArrayList<>();
  private final List<Metric> guardrails = new ArrayList<>();
  private double alpha = 0.05;
  private double beta = 0.2;
  private long window;
  private long decideEvery;
  private long maxDuration;
  private long progressEvery;

  private Experiment(ExperimentPlan.Arms arms) {
    this.arms = arms;
  }

  /** One that assigns units by {@code split}: shares, percentages or whole-number weights. */
  public static Experiment of(String control, Map<String, ? extends Number> split) {
    return new Experiment(arms(control, new Split(split), true));
  }

  /**
   * One with no fixed split. It needs {@link #movingSplit}, or metrics with {@link Metric#trials}.
   */
  public static Experiment ofArms(String control, Collection<String> arms) {
    return new Experiment(arms(control, Split.even(arms), false));
  }

  private static ExperimentPlan.Arms arms(String control, Split split, boolean fixed) {
    require(
        split.indexOf(control) >= 0,
        "control '" + control + "' is not among the arms " + split.names());
    Map<String, Double> shares = new TreeMap<>();
    split.names().forEach(name -> shares.put(name, split.share(split.indexOf(name))));
    return new ExperimentPlan.Arms(control, shares, fixed, false);
  }

  static long millis(String name, Duration duration) {
    return Checks.atLeast(name + " in milliseconds", 1, duration.toMillis());
  }

  private Experiment changed(Consumer<Experiment> change) {
    Experiment copy = new Experiment(arms);
    copy.overrides.putAll(overrides);
    copy.goals.addAll(goals);
    copy.guardrails.addAll(guardrails);
    copy.alpha = alpha;
    copy.beta = beta;
    copy.window = window;
    copy.decideEvery = decideEvery;
    copy.maxDuration = maxDuration;
    copy.progressEvery = progressEvery;
    change.accept(copy);
    return copy;
  }

  /**
   * Adds a metric that a treatment is meant to improve. Unless it is also a guardrail, it is not
   * protected.
   */
  public Experiment goal(Metric metric) {
    metric.check(true);
    return changed(experiment -> experiment.goals.add(metric));
  }

  /** Adds a metric that a treatment must not harm by its {@link Metric#margin}. */
  public Experiment guardrail(Metric metric) {
    metric.check(false);
    return changed(experiment -> experiment.guardrails.add(metric));
  }

  /**
   * The chance of a wrong {@code ship}, and that of a wrong {@code roll-back}. The default is 0.05.
   */
  public Experiment alpha(double alpha) {
    return changed(experiment -> experiment.alpha = Checks.probability("alpha", alpha));
  }

  /** The chance of {@code no-gain} for a treatment that gains {@code mde}. The default is 0.2. */
  public Experiment beta(double beta) {
    return changed(experiment -> experiment.beta = Checks.probability("beta", beta));
  }

  /** Joins records by their unit, and sums its values over this long from its first exposure. */
  public Experiment window(Duration window) {
    return changed(experiment -> experiment.window = millis("window", window));
  }

  /**
   * Lets {@code ship} and {@code no-gain} come only from the units of whole multiples of this,
   * counted from the 100th exposure. If units return, the window must be such a multiple too.
   */
  public Experiment decideEvery(Duration period) {
    return changed(experiment -> experiment.decideEvery = millis("decide-every", period));
  }

  /**
   * In event time, the experiment ends {@code inconclusive} so long after its 100th exposure, and a
   * unit is forgotten so long after its own. The default is 90 days.
   */
  public Experiment maxDuration(Duration duration) {
    return changed(experiment -> experiment.maxDuration = millis("max-duration", duration));
  }

  /** Gives the experiment with this key a control and a fixed split of its own. */
  public Experiment override(String key, String control, Map<String, ? extends Number> split) {
    return changed(
        experiment ->
            experiment.overrides.put(
                requireNonNull(key, "key"), arms(control, new Split(split), true)));
  }

  /** For a ramp or a bandit: each exposure brings the split under which it was assigned. */
  public Experiment movingSplit() {
    require(!arms.fixed(), "a split that moves needs arms in place of a fixed split");
    return changed(
        experiment ->
            experiment.arms = new ExperimentPlan.Arms(arms.control(), arms.shares(), false, true));
  }

  /** Reports {@code PROGRESS} after every so many units, or rows of totals. */
  public Experiment progressEvery(long units) {
    return changed(
        experiment -> experiment.progressEvery = Checks.atLeast("progress-every", 1, units));
  }

  /** What is decided and what is guaranteed, in plain words, one sentence or two per line. */
  public String describe() {
    return String.join("\n", VerdictText.lines(plan()));
  }

  /** Checks what can be judged only once all is set. */
  ExperimentPlan plan() {
    List<MetricPlan> metrics =
        Stream.concat(
                goals.stream().map(metric -> metric.plan(true, window)),
                guardrails.stream().map(metric -> metric.plan(false, window)))
            .toList();
    require(!metrics.isEmpty(), "an experiment needs goals or guardrails");
    require(
        metrics.size() <= MOST_METRICS,
        "goals and guardrails may have " + MOST_METRICS + " metrics at most");
    require(
        metrics.stream().map(MetricPlan::name).distinct().count() == metrics.size(),
        "goals and guardrails each need a name of their own");
    boolean totals = metrics.get(0).extras().trials();
    require(
        metrics.stream().allMatch(metric -> metric.extras().trials() == totals),
        "either every metric has trials, or none");
    require(
        !totals || window == 0,
        "trials stands for many units, so it cannot be combined with unit or window");
    require(
        arms.fixed() || arms.moving() || totals,
        "arms need a split that comes with each record, or trials");
    require(alpha + beta < 1, "alpha and beta must add up to less than 1");
    ExperimentPlan plan =
        new ExperimentPlan(
            arms,
            Map.copyOf(overrides),
            metrics,
            alpha,
            beta,
            decideEvery,
            maxDuration > 0 ? maxDuration : DEFAULT_MAX_DURATION,
            progressEvery,
            window > 0 || decideEvery > 0 || maxDuration > 0 || totals);
    require(
        decideEvery == 0 || plan.longestWindow() / decideEvery <= MOST_PERIODS_PER_WINDOW,
        "decide-every must be at least 1/" + MOST_PERIODS_PER_WINDOW + " of the longest window");
    require(
        plan.longestWindow() + Math.max(1, decideEvery) <= plan.maxDuration(),
        "max-duration is "
            + Checks.duration(plan.maxDuration())
            + ", which ends the experiment before it can decide. It must "
            + (decideEvery > 0
                ? "cover decide-every and the longest window together"
                : "be longer than the longest window"));
    return plan;
  }
}
