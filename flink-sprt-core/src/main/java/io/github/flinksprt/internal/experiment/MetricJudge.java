package io.github.flinksprt.internal.experiment;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.Result;
import io.github.flinksprt.Scorecard;
import io.github.flinksprt.internal.ExperimentPlan;
import io.github.flinksprt.internal.MetricPlan;
import java.util.List;
import java.util.OptionalDouble;

/**
 * Holds one metric of one treatment against the rows of the verdict table, at their levels. Each
 * claim has a quick test that it needs, and a bound that settles it.
 */
final class MetricJudge {
  // Frozen: the cells of a standing, which is all that ship and no-gain go by.
  private static final int ESTIMATE = 0;

  /** The bound on the side of harm, which must clear the target for the metric to pass. */
  private static final int WORST = 1;

  /** The bound on the side of gain, at beta. */
  private static final int BEST = 2;

  /** The count and the level of the control, and then of the treatment. */
  private static final int ARMS = 3;

  static final int STANDING_CELLS = ARMS + 4;

  final LiftEstimate lift;
  final PeriodCover cover;

  /** The index after its last cell. */
  final int end;

  /** By side, the cells of the log evidence at the start of the period. */
  private final int atStart;

  private final MetricPlan metric;
  private final AbSettings settings;
  private final ArmTotals totals;
  private final int[] arms;
  private final LiftBets deciding;
  private final Side gain;

  /** No change for a goal, and the margin for a guardrail. */
  private final double target;

  // The logs of the thresholds.
  private final double toPass;
  private final double toFail;
  private final double toGiveUp;

  MetricJudge(
      int first,
      ExperimentPlan plan,
      MetricPlan metric,
      AbSettings settings,
      ArmTotals totals,
      int arm) {
    this.metric = metric;
    this.settings = settings;
    this.totals = totals;
    arms = new int[] {settings.control(), arm};
    lift =
        new LiftEstimate(
            first,
            first + new LiftEstimate(0, 0, settings, totals, arm).end,
            settings,
            totals,
            arm);
    cover = new PeriodCover(lift.addedEnd);
    atStart = lift.addedEnd + PeriodCover.CELLS;
    end = lift.held == null ? lift.addedEnd : atStart + 2;
    deciding = lift.held == null ? lift.bets : lift.held.bets;
    gain = metric.lowerIsBetter() ? Side.DOWN : Side.UP;
    target = metric.goal() ? 0 : -gain.sign * metric.size();
    toPass = Math.log(settings.threshold() * (metric.goal() ? plan.goals() : 1));
    toFail = Math.log(settings.threshold() * plan.metrics().size());
    toGiveUp = -Math.log(plan.beta());
  }

  boolean isGoal() {
    return metric.goal();
  }

  boolean mayPass(double[] cells) {
    return lift.rulesOut(cells, deciding, gain, target, toPass);
  }

  boolean mayBeWorse(double[] cells) {
    return lift.rulesOut(cells, lift.bets, gain.opposite(), target, toFail);
  }

  boolean mayHaveNoGain(double[] cells) {
    return lift.rulesOut(cells, deciding, gain.opposite(), gain.sign * metric.size(), toGiveUp);
  }

  /** It clears the lift only if the quick test agrees. */
  private double bound(double[] cells, LiftBets by, Side side, double lifted, double logThreshold) {
    double bound = lift.bound(cells, by, side, Math.exp(logThreshold));
    return side.clears(bound, lifted) && !lift.rulesOut(cells, by, side, lifted, logThreshold)
        ? lifted
        : bound;
  }

  private double boundForRollBack(double[] cells) {
    return bound(cells, lift.bets, gain.opposite(), target, toFail);
  }

  boolean isWorse(double[] cells) {
    return mayBeWorse(cells) && gain.opposite().clears(boundForRollBack(cells), target);
  }

  /**
   * Ends a period, and writes its standing at that place. One that was not whole weighs its days
   * unequally, so it claims nothing, and the bets keep its losses but not its gains.
   */
  void endPeriod(double[] cells, boolean covered, int at) {
    HeldBets held = requireNonNull(lift.held);
    boolean whole = covered && !held.hasSlipped(cells);
    held.endPeriod(cells);
    for (Side side : Side.BOTH) {
      double log =
          deciding.logEvidence(
              cells,
              side,
              lift.position(
                  cells,
                  deciding,
                  side == gain || !metric.goal() ? target : gain.sign * metric.size()));
      double kept = whole ? log : Math.min(log, cells[atStart + side.index()]);
      deciding.scale(cells, side, kept - log);
      cells[atStart + side.index()] = kept;
    }
    measure(cells, cells, at);
    if (!whole) {
      blank(cells, at);
    }
  }

  /** Writes a standing that claims nothing. */
  void blank(double[] into, int at) {
    into[at + WORST] = gain.none();
    into[at + BEST] = gain.opposite().none();
  }

  /** Writes the present standing. */
  void measure(double[] cells, double[] into, int at) {
    measureLevels(cells, into, at);
    into[at + WORST] = bound(cells, deciding, gain, target, toPass);
    // Near the top, a gain of mde may be more than there is to gain, and so says nothing.
    boolean possible =
        gain == Side.DOWN
            || !settings.isExact()
            || !(lift.level(cells, false) * (1 + metric.size()) > settings.top());
    into[at + BEST] =
        metric.goal() && possible
            ? bound(cells, deciding, gain.opposite(), gain.sign * metric.size(), toGiveUp)
            : gain.opposite().none();
  }

  /** Brings a standing's counts and levels up to date, and widens its bounds to hold them. */
  void measureLevels(double[] cells, double[] into, int at) {
    double estimate = lift.estimate(cells);
    into[at + ESTIMATE] = estimate;
    if (!Double.isNaN(estimate)) {
      into[at + WORST] = gain.widen(into[at + WORST], estimate);
      into[at + BEST] = gain.opposite().widen(into[at + BEST], estimate);
    }
    for (int i = 0; i < 2; i++) {
      into[at + ARMS + 2 * i] = totals.of(arms[i]).count(cells);
      into[at + ARMS + 2 * i + 1] = lift.level(cells, i == 1);
    }
  }

  /** Whether a goal is better, or a guardrail safe. */
  boolean passes(double[] standing, int at) {
    return gain.clears(standing[at + WORST], target);
  }

  boolean hasNoGain(double[] standing, int at) {
    return gain.opposite().clears(standing[at + BEST], gain.sign * metric.size())
        && !passes(standing, at);
  }

  /** The line of a standing that begins at 0. Without {@code bounded} it claims nothing. */
  Scorecard.Line line(double[] cells, double[] standing, boolean bounded) {
    double estimate = standing[ESTIMATE];
    double best =
        !bounded || Double.isNaN(estimate)
            ? gain.opposite().none()
            : gain.opposite().widen(boundForRollBack(cells), estimate);
    String status = "open";
    if (gain.opposite().clears(best, target)) {
      status = "worse";
    } else if (bounded && passes(standing, 0)) {
      status = metric.goal() ? "better" : "safe";
    } else if (bounded && hasNoGain(standing, 0)) {
      status = "no-gain";
      best = standing[BEST];
    }
    double worst = bounded ? standing[WORST] : gain.none();
    return new Scorecard.Line(
        metric.name(),
        metric.goal() ? "goal" : "guardrail",
        status,
        metric.absolute(),
        finite(estimate),
        finite(gain == Side.UP ? worst : best),
        finite(gain == Side.UP ? best : worst),
        List.of(arm(standing, 0), arm(standing, 1)));
  }

  private Result.Arm arm(double[] standing, int i) {
    return new Result.Arm(
        settings.assignment().name(arms[i]),
        (long) standing[ARMS + 2 * i],
        finite(standing[ARMS + 2 * i + 1]));
  }

  private static OptionalDouble finite(double number) {
    return Double.isFinite(number) ? OptionalDouble.of(number + 0.0) : OptionalDouble.empty();
  }
}
