package io.github.flinksprt.internal.experiment;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Scorecard;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.ExperimentPlan;
import io.github.flinksprt.internal.Hashes;
import io.github.flinksprt.internal.MetricPlan;
import io.github.flinksprt.internal.UnitParts;
import io.github.flinksprt.internal.VerdictRule;
import io.github.flinksprt.internal.kernel.Family;
import io.github.flinksprt.internal.kernel.Split;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Feeds an experiment's units to the evidence on its split and on each metric, and gives each
 * treatment the first verdict of the table that holds. No metric stops before that.
 */
public final class VerdictKernel implements VerdictRule {

  /** Above this e-value against the split, nothing ships. */
  private static final double DOUBTFUL = 10;

  /** Bounds are costly. After a look that the quick tests asked for in vain, so many steps pass. */
  private static final int STRIDE = 32;

  private static final int FIRST_EXPOSURE = 0;

  /** The time of the launch, or until then of the first exposure. */
  private static final int LAUNCH = 1;

  private static final int EXPOSURES = 2;
  private static final int LOOKS = 3;

  /** The steps that are left of a {@link #STRIDE}. */
  private static final int PAUSE = 4;

  /** For totals: the time of the last row, and the least time between two periods of rows, or 0. */
  private static final int LAST_ROW = 5;

  private static final int ROW_STEP = 6;

  /** By arm, 1 once it has its verdict. */
  private static final int CLOSED = 7;

  private final ExperimentPlan plan;
  private final Assignment assignment;
  private final int[] treatments;
  private final OpenArms open;
  private final boolean joins;
  private final boolean periodic;
  private final boolean hasGoals;
  private final long longestWindow;

  /**
   * Where units are joined, one counts the exposures. Otherwise each metric has its own, so that
   * values which one arm lacks break the split too.
   */
  private final SplitEvidence[] splits;

  /**
   * By metric, where units are not joined: the evidence that the records which lack its value do
   * not follow the split. It shows a loss far sooner than the many other records can.
   */
  private final SplitEvidence[] lacking;

  private final MetricEvidence[] metrics;
  private final Observation scratch = new Observation();
  private final double[] standing = new double[MetricJudge.STANDING_CELLS];
  private List<Scorecard> verdicts = List.of();

  public VerdictKernel(ExperimentPlan plan, ExperimentPlan.Arms arms) {
    this.plan = plan;
    Split split = new Split(arms.shares());
    int control = split.indexOf(arms.control());
    assignment = new Assignment(split, arms.fixed(), arms.moving());
    treatments = IntStream.range(0, split.size()).filter(arm -> arm != control).toArray();
    open = new OpenArms(control, IntStream.range(CLOSED, CLOSED + split.size()).toArray());
    joins = plan.joins();
    periodic = plan.decideEvery() > 0;
    hasGoals = plan.goals() > 0;
    longestWindow = plan.longestWindow();
    metrics = new MetricEvidence[plan.metrics().size()];
    splits = new SplitEvidence[joins ? 1 : metrics.length];
    int next = CLOSED + split.size();
    for (int i = 0; i < splits.length; i++) {
      splits[i] = new SplitEvidence(next, assignment);
      next = splits[i].end();
    }
    lacking = new SplitEvidence[joins || plan.hasTotals() ? 0 : metrics.length];
    for (int i = 0; i < lacking.length; i++) {
      lacking[i] = new SplitEvidence(next, assignment);
      next = lacking[i].end();
    }
    for (int i = 0; i < metrics.length; i++) {
      metrics[i] =
          new MetricEvidence(
              next, plan, plan.metrics().get(i), assignment, control, treatments, open);
      next = metrics[i].end;
    }
  }

  @Override
  public double[] start(long time) {
    double[] cells = new double[metrics[metrics.length - 1].end];
    cells[FIRST_EXPOSURE] = (double) time;
    cells[LAUNCH] = (double) time;
    Arrays.stream(splits).forEach(split -> split.start(cells));
    Arrays.stream(lacking).forEach(split -> split.start(cells));
    Arrays.stream(metrics).forEach(metric -> metric.start(cells));
    return cells;
  }

  @Override
  public @Nullable String armProblem(Observation unit) {
    return assignment.problem(unit);
  }

  @Override
  public @Nullable String problem(UnitParts parts) {
    for (int i = 0; i < metrics.length; i++) {
      String problem = problem(metrics[i].metric, parts.value(i), parts.per(i), parts.covariate(i));
      if (problem != null) {
        return "for metric " + metrics[i].metric.name() + ", " + problem;
      }
    }
    return null;
  }

  private @Nullable String problem(MetricPlan metric, double value, double per, double covariate) {
    if (metric.extras().trials()) {
      return Double.isNaN(value) ? null : Family.trialsProblem(value, per);
    } else if (Math.abs(value) > Family.HUGE || Math.abs(covariate) > Family.HUGE) {
      return "the value and the covariate must be finite numbers of at most 1e100";
    } else if (Math.abs(per) > 1e18) {
      return "per must be a number of at most 1e18, but is " + Checks.show(per);
    }
    return !joins && (value < 0 || per < 0)
        ? "only within a window may a number be negative, but one is "
            + Checks.show(value < 0 ? value : per)
        : null;
  }

  @Override
  public List<Scorecard> take(
      double[] cells, Observation unit, UnitParts parts, long time, long entropy) {
    verdicts = List.of();
    long exposedAt = parts.isExposure() ? time : parts.exposedAt();
    if (joins && (double) exposedAt < cells[FIRST_EXPOSURE]) {
      return verdicts;
    }
    int arm = assignment.indexOf(unit);
    double[] shares = assignment.shares(unit);
    if (parts.isExposure()) {
      countExposure(cells, parts, time);
      if (joins) {
        splits[0].add(cells, arm, shares, assignment.isFixed(), open);
      }
    }
    double inPeriods = inPeriods(cells, (double) exposedAt);
    for (int i = 0; i < metrics.length; i++) {
      scratch.per(parts.per(i)).trials(parts.per(i)).covariate(parts.covariate(i)).time(time);
      PeriodTotals rows = metrics[i].rows;
      boolean present = !Double.isNaN(parts.value(i));
      if (lacking.length > 0) {
        (present || parts.isExcluded(i) ? splits : lacking)
            [i].add(cells, arm, shares, assignment.isFixed(), open);
      }
      if (!present) {
        continue;
      }
      if (rows != null && rows.isOvertaken(cells, scratch, arm)) {
        addTotals(cells, i, rows, entropy);
      }
      metrics[i].enter(cells, (long) inPeriods, rowStep(cells));
      if (rows == null) {
        metrics[i].add(cells, parts.value(i), scratch, arm, shares, inPeriods);
      } else if (rows.add(cells, scratch, arm, parts.value(i), open.among(cells, shares))) {
        addTotals(cells, i, rows, entropy);
      }
    }
    decide(cells);
    return verdicts;
  }

  /**
   * Where periods count from. They begin half-way between rows of totals, whose stamps may vary.
   */
  private long origin(double[] cells) {
    return (long)
        (cells[LAUNCH]
            - Math.min(cells[ROW_STEP], (double) (periodic ? plan.decideEvery() : 0)) / 2);
  }

  private double inPeriods(double[] cells, double time) {
    return periodic && isLaunched(cells)
        ? Math.max(0, (time - (double) origin(cells)) / (double) plan.decideEvery())
        : 0;
  }

  private double rowStep(double[] cells) {
    return metrics[0].rows == null ? Double.NaN : cells[ROW_STEP] / (double) plan.decideEvery();
  }

  private boolean isLaunched(double[] cells) {
    return cells[EXPOSURES] >= ExperimentPlan.LAUNCH_EXPOSURE;
  }

  private void countExposure(double[] cells, UnitParts parts, long time) {
    boolean launched = isLaunched(cells);
    double units = metrics[0].rows == null ? 1 : 0;
    for (int i = 0; i < metrics.length && metrics[i].rows != null; i++) {
      units = parts.per(i) > units ? parts.per(i) : units;
    }
    cells[EXPOSURES] += units;
    double step = (double) time - cells[LAST_ROW];
    if (metrics[0].rows != null && cells[EXPOSURES] > units && step >= PeriodTotals.SKEW_MILLIS) {
      cells[ROW_STEP] = cells[ROW_STEP] == 0 ? step : Math.min(cells[ROW_STEP], step);
    }
    cells[LAST_ROW] = (double) time;
    if (!launched && isLaunched(cells)) {
      cells[LAUNCH] = (double) time;
    }
  }

  private void addTotals(double[] cells, int metric, PeriodTotals rows, long entropy) {
    metrics[metric].add(
        cells, rows, inPeriods(cells, rows.time(cells)), Hashes.mix(entropy, metric));
    if (assignment.isKnown()) {
      splits[metric].add(cells, rows, open);
    }
    cells[PAUSE] = 0;
  }

  /** The mean of e-values is one. */
  private static double against(SplitEvidence[] splits, double[] cells) {
    double sum = 0;
    for (SplitEvidence split : splits) {
      sum += split.eValue(cells);
    }
    return sum / Math.max(1, splits.length);
  }

  private boolean isDoubtful(double[] cells) {
    return against(splits, cells) > DOUBTFUL || against(lacking, cells) > DOUBTFUL;
  }

  /** Gives the verdicts that may come at any unit. */
  private void decide(double[] cells) {
    boolean broken = against(splits, cells) >= 1 / AbKernel.SPLIT_LEVEL;
    boolean paused = cells[PAUSE] > 0;
    cells[PAUSE] -= paused ? 1 : 0;
    for (int t = 0; t < treatments.length; t++) {
      if (!open.isOpen(cells, treatments[t])) {
        continue;
      }
      if (broken) {
        close(cells, t, "broken");
      } else if (!paused && isWorthALook(cells, t)) {
        look(cells, t, !periodic);
        cells[PAUSE] = open.isOpen(cells, treatments[t]) ? STRIDE : cells[PAUSE];
      }
    }
  }

  private boolean isWorthALook(double[] cells, int t) {
    boolean better = !hasGoals;
    boolean noGain = hasGoals && !periodic;
    boolean safe = !periodic;
    // The goals come first.
    for (MetricEvidence metric : metrics) {
      MetricJudge judge = metric.judges[t];
      if (judge.mayBeWorse(cells)) {
        return true;
      } else if (judge.isGoal()) {
        better = better || (safe && judge.mayPass(cells));
        noGain = noGain && judge.mayHaveNoGain(cells);
      } else {
        safe = safe && better && judge.mayPass(cells);
      }
    }
    return (better && safe) || noGain;
  }

  /**
   * Goes down the table, and beyond roll-back only if the units are those of {@code whole} periods.
   */
  private void look(double[] cells, int t, boolean whole) {
    for (MetricEvidence metric : metrics) {
      if (metric.judges[t].isWorse(cells)) {
        close(cells, t, "roll-back");
        return;
      }
    }
    boolean better = !hasGoals;
    boolean noGain = hasGoals;
    boolean safe = true;
    for (int i = 0; whole && i < metrics.length; i++) {
      MetricJudge judge = metrics[i].judges[t];
      readStanding(cells, metrics[i], t);
      better |= judge.isGoal() && judge.passes(standing, 0);
      noGain &= !judge.isGoal() || judge.hasNoGain(standing, 0);
      safe &= judge.isGoal() || judge.passes(standing, 0);
    }
    if (whole && better && safe && !isDoubtful(cells)) {
      close(cells, t, "ship");
    } else if (whole && noGain) {
      close(cells, t, "no-gain");
    }
  }

  /** That of the last look if there are periods, and else the present one. */
  private void readStanding(double[] cells, MetricEvidence metric, int t) {
    if (periodic) {
      System.arraycopy(cells, metric.looked(t), standing, 0, standing.length);
    } else {
      metric.judges[t].measure(cells, standing, 0);
    }
  }

  private void close(double[] cells, int t, String verdict) {
    verdicts = new ArrayList<>(verdicts);
    verdicts.add(card(cells, t, verdict));
    cells[CLOSED + treatments[t]] = 1;
  }

  private long end(double[] cells) {
    return (long) cells[LAUNCH] + plan.maxDuration();
  }

  /** When the last window of the next period has closed, or never. */
  private long nextLook(double[] cells) {
    return periodic && isLaunched(cells)
        ? origin(cells) + ((long) cells[LOOKS] + 1) * plan.decideEvery() + longestWindow
        : Long.MAX_VALUE;
  }

  @Override
  public long nextDue(double[] cells) {
    return Math.min(end(cells), nextLook(cells));
  }

  @Override
  public List<Scorecard> advance(double[] cells, long entropy) {
    verdicts = List.of();
    boolean ends = nextLook(cells) > end(cells);
    long period = (long) cells[LOOKS];
    double due = (double) nextDue(cells);
    for (int i = 0; i < metrics.length; i++) {
      PeriodTotals rows = metrics[i].rows;
      // The other arms' rows of the last minute may yet come.
      if (rows != null
          && rows.isWaiting(cells)
          && rows.time(cells) + PeriodTotals.SKEW_MILLIS <= due) {
        addTotals(cells, i, rows, entropy);
      }
      if (!ends) {
        metrics[i].lookAt(cells, period, rowStep(cells));
      }
    }
    cells[LOOKS] += ends ? 0 : 1;
    cells[PAUSE] = 0;
    decide(cells);
    for (int t = 0; t < treatments.length; t++) {
      if (open.isOpen(cells, treatments[t]) && ends) {
        close(cells, t, "inconclusive");
      } else if (open.isOpen(cells, treatments[t])) {
        look(cells, t, true);
      }
    }
    return verdicts;
  }

  @Override
  public List<Scorecard> review(double[] cells) {
    verdicts = List.of();
    cells[PAUSE] = 0;
    decide(cells);
    return verdicts;
  }

  @Override
  public List<Scorecard> open(double[] cells) {
    return IntStream.range(0, treatments.length)
        .filter(t -> open.isOpen(cells, treatments[t]))
        .mapToObj(t -> card(cells, t, null))
        .toList();
  }

  @Override
  public boolean isFinished(double[] cells) {
    for (int treatment : treatments) {
      if (open.isOpen(cells, treatment)) {
        return false;
      }
    }
    return true;
  }

  /** A verdict from whole periods shows those alone. Any other card shows all the units so far. */
  private Scorecard card(double[] cells, int t, @Nullable String verdict) {
    boolean ofPeriods = "ship".equals(verdict) || "no-gain".equals(verdict);
    List<Scorecard.Line> lines = new ArrayList<>();
    long n = 0;
    for (MetricEvidence metric : metrics) {
      readStanding(cells, metric, t);
      if (!ofPeriods) {
        metric.judges[t].measureLevels(cells, standing, 0);
      }
      Scorecard.Line line = metric.judges[t].line(cells, standing, !"broken".equals(verdict));
      lines.add(line);
      if (metric.metric.window() == longestWindow) {
        n = Math.max(n, line.arms().get(0).count() + line.arms().get(1).count());
      }
    }
    return new Scorecard(
        Optional.ofNullable(verdict),
        assignment.name(treatments[t]),
        n,
        (long) cells[EXPOSURES],
        lines,
        verdict == null && nextLook(cells) <= end(cells)
            ? Optional.of(Instant.ofEpochMilli(nextLook(cells)))
            : Optional.empty(),
        (verdict == null || verdict.equals("inconclusive")) && isDoubtful(cells));
  }
}
