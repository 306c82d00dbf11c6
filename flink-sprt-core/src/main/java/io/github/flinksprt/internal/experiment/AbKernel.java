package io.github.flinksprt.internal.experiment;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.kernel.Family;
import io.github.flinksprt.internal.kernel.Kernel;
import io.github.flinksprt.internal.kernel.ResultFields;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs an A/B test as one {@link Comparison} of each treatment with the control, beside a test of
 * the split. Each treatment decides once, and the run ends when all have, or when the split is
 * broken.
 */
public final class AbKernel implements Kernel {
  /** The chance of ever calling a sound split broken. */
  public static final double SPLIT_LEVEL = 0.001;

  /** 1 once a value other than 0 or 1 has been seen. The totals follow, as in state format 1. */
  private static final int NOT_BINARY = 0;

  private static final int TOTALS = 1;

  private final AbSettings settings;
  private final Assignment assignment;
  private final ArmTotals totals;

  /** Those of the units whose windows were cut short. */
  private final ArmTotals provisional;

  private final SplitEvidence split;
  private final Comparison[] comparisons;
  private final @Nullable PeriodTotals period;
  private final int periodStart;

  /** The cells of state format 2 end here, and those that were added since follow. */
  private final int addedStart;

  private final int size;

  private final OpenArms openArms;

  public AbKernel(AbSettings settings) {
    this.settings = settings;
    assignment = settings.assignment();
    totals = new ArmTotals(TOTALS, NOT_BINARY, settings);
    provisional = new ArmTotals(totals.end(), ArmTotals.NO_CELL, settings);
    split = new SplitEvidence(provisional.end(), assignment);
    comparisons = new Comparison[settings.treatments()];
    // One that is laid out from 0 shows how many cells each takes.
    LiftEstimate extent = new Comparison(0, 0, settings, totals, 0).lift;
    periodStart = split.end() + comparisons.length * extent.end;
    period = settings.extras().trials() ? new PeriodTotals(periodStart, assignment.size()) : null;
    addedStart = period == null ? periodStart : period.end();
    size = addedStart + comparisons.length * extent.addedEnd;
    Arrays.setAll(
        comparisons,
        i ->
            new Comparison(
                split.end() + i * extent.end,
                addedStart + i * extent.addedEnd,
                settings,
                totals,
                i < settings.control() ? i : i + 1));
    int[] closedCells = new int[assignment.size()];
    Arrays.stream(comparisons)
        .forEach(comparison -> closedCells[comparison.arm] = comparison.closedCell());
    openArms = new OpenArms(settings.control(), closedCells);
  }

  @Override
  public double[] start() {
    double[] cells = new double[size];
    restart(cells);
    return cells;
  }

  /** A row that waits for the rest of its period stays. */
  @Override
  public void restart(double[] cells) {
    Arrays.fill(cells, 0, periodStart, 0);
    Arrays.fill(cells, addedStart, size, 0);
    split.start(cells);
  }

  @Override
  public double[] upgrade(double[] old) {
    double[] cells = start();
    boolean formatOne = old.length != addedStart;
    System.arraycopy(old, 0, cells, 0, formatOne ? totals.end() : addedStart);
    for (Comparison comparison : comparisons) {
      comparison.lift.inherit(cells);
    }
    if (formatOne) {
      FormatOneExperiment.carryOver(old, cells, settings, totals, comparisons);
    }
    return cells;
  }

  @Override
  public @Nullable String problem(Observation observation) {
    String problem =
        period != null
            ? Family.trialsProblem(observation.value(), observation.trials())
            : unitProblem(observation);
    return problem != null ? problem : assignment.problem(observation);
  }

  private @Nullable String unitProblem(Observation unit) {
    double x = unit.value();
    if (!(Math.abs(x) <= Family.HUGE)) {
      return mustBut("the value", "be a finite number of at most 1e100", x);
    } else if (x < 0 && (settings.capped() || settings.comparesQuantiles())) {
      return mustBut(
          "the value",
          "not be negative when " + (settings.capped() ? "cap" : "quantile") + " is set",
          x);
    } else if (settings.onlyZeroOrOne() && x != 0 && x != 1) {
      return mustBut("the value", "be 0 or 1 when beta is set without cap", x);
    } else if (settings.extras().per() && !(unit.per() >= 0 && unit.per() <= 1e18)) {
      return mustBut("per", "be a number from 0 to 1e18", unit.per());
    } else if (settings.extras().covariate() && Math.abs(unit.covariate()) > Family.HUGE) {
      return mustBut("the covariate", "be a finite number of at most 1e100", unit.covariate());
    }
    return null;
  }

  private static String mustBut(String what, String rule, double value) {
    return what + " must " + rule + ", but is " + Checks.show(value);
  }

  private double capped(Observation unit) {
    return unit.value() < settings.cap() ? unit.value() : settings.cap();
  }

  @Override
  public boolean setAside(double[] cells, Observation unit) {
    if (unit.cutShort()) {
      provisional.add(cells, assignment.indexOf(unit), capped(unit), unit.per());
    }
    return unit.cutShort();
  }

  @Override
  public boolean hasSetAside(double[] cells) {
    return !provisional.isEmpty(cells);
  }

  @Override
  public Progress step(double[] cells, Observation observation, long entropy) {
    for (Comparison comparison : comparisons) {
      comparison.last = Result.Type.UNDECIDED;
    }
    int arm = assignment.indexOf(observation);
    if (period == null) {
      addUnit(cells, observation, arm);
    } else {
      if (period.isOvertaken(cells, observation, arm)) {
        addPeriod(cells, period, entropy);
      }
      if (period.add(
          cells,
          observation,
          arm,
          observation.value(),
          openArms.among(cells, assignment.shares(observation)))) {
        addPeriod(cells, period, entropy);
      }
    }
    boolean decided = false;
    boolean open = false;
    for (Comparison comparison : comparisons) {
      decided |= comparison.last != Result.Type.UNDECIDED;
      open |= comparison.isOpen(cells);
    }
    return !open ? Progress.FINISHED : decided ? Progress.PARTLY_DECIDED : Progress.NOTHING_DECIDED;
  }

  private void addUnit(double[] cells, Observation unit, int arm) {
    double x = capped(unit);

    totals.add(cells, arm, x, unit.per());
    double[] shares = assignment.shares(unit);
    split.add(cells, arm, shares, assignment.isFixed(), openArms);
    endIfSplitIsBroken(cells);
    for (Comparison comparison : comparisons) {
      if (comparison.isOpen(cells) && comparison.lift.add(cells, x, unit, arm, shares)) {
        comparison.decide(cells);
      }
    }
  }

  private void addPeriod(double[] cells, PeriodTotals period, long entropy) {
    period.take(cells, totals, openArms);
    if (assignment.isKnown()) {
      split.add(cells, period, openArms);
      endIfSplitIsBroken(cells);
    }
    for (Comparison comparison : comparisons) {
      if (comparison.isOpen(cells) && comparison.lift.add(cells, period, entropy)) {
        comparison.decide(cells);
      }
    }
  }

  private void endIfSplitIsBroken(double[] cells) {
    if (split.eValue(cells) >= 1 / SPLIT_LEVEL) {
      for (Comparison comparison : comparisons) {
        if (comparison.isOpen(cells)) {
          comparison.close(cells, Result.Type.INCONCLUSIVE);
        }
      }
    }
  }

  @Override
  public List<ResultFields> decisions(double[] cells, long n) {
    return Arrays.stream(comparisons)
        .filter(c -> c.last != Result.Type.UNDECIDED)
        .map(c -> describe(cells, c, c.last))
        .toList();
  }

  @Override
  public List<ResultFields> open(double[] cells, long n) {
    return Arrays.stream(comparisons)
        .filter(c -> c.isOpen(cells))
        .map(c -> describe(cells, c, Result.Type.UNDECIDED))
        .toList();
  }

  private ResultFields describe(double[] cells, Comparison comparison, Result.Type type) {
    boolean broken = type == Result.Type.INCONCLUSIVE;
    ResultFields fields = comparison.describe(cells, type, !broken);
    fields.reason = broken ? "split" : null;
    fields.arms =
        totals.isEmpty(cells)
            ? provisional.describe(
                cells,
                arm -> settings.comparesQuantiles() ? Double.NaN : provisional.mean(cells, arm))
            : totals.describe(cells, arm -> level(cells, arm, comparison.lift.level(cells, false)));
    return fields;
  }

  /**
   * An arm's level beside that of the control. Each treatment has met the control with weights of
   * its own, so another open one's level is the one that shows its lift. One that has decided keeps
   * the level that it had.
   */
  private double level(double[] cells, int arm, double control) {
    if (arm == settings.control()) {
      return control;
    }
    Comparison own = comparisons[arm < settings.control() ? arm : arm - 1];
    double scaled = control + Math.abs(control) * own.lift.estimate(cells);
    return own.isOpen(cells) && own.lift.level(cells, false) != control && Double.isFinite(scaled)
        ? Math.min(scaled, settings.isExact() ? settings.top() : scaled)
        : own.lift.level(cells, true);
  }
}
