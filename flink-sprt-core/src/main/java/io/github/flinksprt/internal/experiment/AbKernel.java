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
  static final int NOT_BINARY = 0;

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

  public AbKernel(AbSettings settings) {
    this.settings = settings;
    assignment = settings.assignment();
    totals = new ArmTotals(TOTALS, settings);
    provisional = new ArmTotals(totals.end(), settings);
    split = new SplitEvidence(provisional.end(), assignment);
    comparisons = new Comparison[settings.treatments()];
    int next = split.end();
    for (int i = 0; i < comparisons.length; i++) {
      comparisons[i] = new Comparison(next, settings, totals, i < settings.control() ? i : i + 1);
      next = comparisons[i].lift.end;
    }
    periodStart = next;
    period = settings.extras().trials() ? new PeriodTotals(next, assignment.size()) : null;
  }

  @Override
  public double[] start() {
    double[] cells = new double[period == null ? periodStart : period.end()];
    restart(cells);
    return cells;
  }

  /** A row that waits for the rest of its period stays. */
  @Override
  public void restart(double[] cells) {
    Arrays.fill(cells, 0, periodStart, 0);
    split.start(cells);
  }

  @Override
  public double[] upgrade(double[] old) {
    double[] cells = start();
    System.arraycopy(old, 0, cells, 0, totals.end());
    FormatOneExperiment.carryOver(old, cells, settings, totals, comparisons);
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
    } else if (settings.hasFutility()
        && settings.comparesMeans()
        && !settings.capped()
        && x != 0
        && x != 1) {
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

  private static boolean isBinary(double[] cells) {
    return cells[NOT_BINARY] == 0;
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
        addPeriod(cells, period);
      }
      if (period.add(
          cells, observation, arm, observation.value(), assignment.shares(observation))) {
        addPeriod(cells, period);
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
    if (x != 0 && x != 1) {
      cells[NOT_BINARY] = 1;
    }
    totals.add(cells, arm, x, unit.per());
    double[] shares = assignment.shares(unit);
    split.add(cells, arm, shares);
    endIfSplitIsBroken(cells);
    for (Comparison comparison : comparisons) {
      double share = shares[comparison.arm] / (shares[comparison.arm] + shares[settings.control()]);
      if (comparison.isOpen(cells)
          && (arm == comparison.arm || arm == settings.control())
          && share > 0
          && share < 1) {
        comparison.lift.add(cells, x, unit, arm == comparison.arm, share, isBinary(cells));
        comparison.decide(cells, isBinary(cells));
      }
    }
  }

  /**
   * Given how many units each arm has, the bets keep their mean with the observed shares in place
   * of the chances, as long as the stakes are set before the period. So totals need no split.
   */
  private void addPeriod(double[] cells, PeriodTotals period) {
    period.take(cells);
    for (int arm = 0; arm < assignment.size(); arm++) {
      totals.of(arm).addCoins(cells, period.converted[arm], period.units[arm]);
    }
    if (assignment.isKnown()) {
      split.add(cells, period.units, period.shares);
      endIfSplitIsBroken(cells);
    }
    int control = settings.control();
    for (Comparison comparison : comparisons) {
      int treatment = comparison.arm;
      double units = period.units[control] + period.units[treatment];
      double share = period.units[treatment] / units;
      if (comparison.isOpen(cells) && share > 0 && share < 1) {
        LiftEstimate lift = comparison.lift;
        lift.beginBatch(cells, share, true);
        lift.addAlike(cells, 1, false, share, period.converted[control]);
        lift.addAlike(cells, 0, false, share, period.units[control] - period.converted[control]);
        lift.addAlike(cells, 1, true, share, period.converted[treatment]);
        lift.addAlike(cells, 0, true, share, period.units[treatment] - period.converted[treatment]);
        double rate = (period.converted[control] + period.converted[treatment]) / units;
        lift.learn(cells, rate, rate * (1 - rate), units);
        comparison.decide(cells, true);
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
    ResultFields fields = comparison.describe(cells, type, isBinary(cells), !broken);
    fields.reason = broken ? "split" : null;
    fields.arms =
        totals.isEmpty(cells)
            ? provisional.describe(cells, false)
            : totals.describe(cells, isBinary(cells));
    return fields;
  }
}
