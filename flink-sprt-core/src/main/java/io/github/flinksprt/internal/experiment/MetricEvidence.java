package io.github.flinksprt.internal.experiment;

import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.ExperimentPlan;
import io.github.flinksprt.internal.MetricPlan;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one metric's evidence on every treatment. Under {@code decide-every} it also keeps the
 * standing at the end of each period, until the metric with the longest window has got there too.
 */
final class MetricEvidence {
  private static final int NOT_BINARY = 0;

  /** The period, from 0, of the units that it now takes. */
  private static final int PERIOD = 1;

  private static final int TOTALS = 2;

  final MetricPlan metric;
  final ArmTotals totals;

  /** By treatment, in the order of the arms. */
  final MetricJudge[] judges;

  final @Nullable PeriodTotals rows;

  /** The index after its last cell. */
  final int end;

  private final int at;
  private final int[] treatments;
  private final OpenArms open;

  /** Where the standings begin: that of the last look, and then those of a ring of periods. */
  private final int standings;

  private final int ring;

  MetricEvidence(
      int first,
      ExperimentPlan plan,
      MetricPlan metric,
      Assignment assignment,
      int control,
      int[] treatments,
      OpenArms open) {
    this.metric = metric;
    this.treatments = treatments;
    this.open = open;
    at = first;
    boolean periodic = plan.decideEvery() > 0;
    AbSettings settings =
        new AbSettings(
            assignment,
            control,
            metric.size(),
            true,
            true,
            plan.alpha(),
            Double.NaN,
            metric.cap(),
            false,
            metric.quantile(),
            metric.extras(),
            metric.absolute(),
            periodic,
            false);
    totals = new ArmTotals(first + TOTALS, first + NOT_BINARY, settings);
    rows = metric.extras().trials() ? new PeriodTotals(totals.end(), assignment.size()) : null;
    int next = rows == null ? totals.end() : rows.end();
    judges = new MetricJudge[treatments.length];
    for (int i = 0; i < judges.length; i++) {
      judges[i] = new MetricJudge(next, plan, metric, settings, totals, treatments[i]);
      next = judges[i].end;
    }
    standings = next;
    ring = periodic ? (int) ((plan.longestWindow() - metric.window()) / plan.decideEvery()) + 2 : 0;
    end = next + (periodic ? 1 + ring : 0) * judges.length * MetricJudge.STANDING_CELLS;
  }

  void start(double[] cells) {
    for (int i = 0; i < judges.length && ring > 0; i++) {
      judges[i].blank(cells, looked(i));
    }
  }

  /** Where a treatment's standing at the last look begins. */
  int looked(int treatment) {
    return standings + treatment * MetricJudge.STANDING_CELLS;
  }

  private int stored(long period, int treatment) {
    return looked(treatment)
        + (1 + (int) (period % ring)) * judges.length * MetricJudge.STANDING_CELLS;
  }

  long period(double[] cells) {
    return (long) cells[at + PERIOD];
  }

  /**
   * Goes on to a later period, or stays where it is. The standings of those that end are stored.
   *
   * @param step in periods, the time between two rows of totals; NaN for units
   */
  void enter(double[] cells, long period, double step) {
    long from = period(cells);
    if (period <= from) {
      return;
    }
    for (int i = 0; i < judges.length; i++) {
      if (open.isOpen(cells, treatments[i])) {
        judges[i].endPeriod(cells, judges[i].cover.end(cells, from, period, step), stored(from, i));
        for (long empty = from + 1; empty < Math.min(period, from + ring); empty++) {
          System.arraycopy(
              cells, stored(from, i), cells, stored(empty, i), MetricJudge.STANDING_CELLS);
        }
      }
    }
    cells[at + PERIOD] = (double) period;
  }

  /** Makes the standings at the end of that period those of the last look. */
  void lookAt(double[] cells, long period, double step) {
    enter(cells, period + 1, step);
    for (int i = 0; i < judges.length; i++) {
      System.arraycopy(cells, stored(period, i), cells, looked(i), MetricJudge.STANDING_CELLS);
    }
  }

  /** {@code time} is that of its exposure, in periods. */
  void add(double[] cells, double value, Observation unit, int arm, double[] shares, double time) {
    double capped = Math.min(value, metric.cap());
    totals.add(cells, arm, capped, unit.per());
    for (int i = 0; i < judges.length; i++) {
      if (open.isOpen(cells, treatments[i])
          && judges[i].lift.add(cells, capped, unit, arm, shares)
          && ring > 0) {
        judges[i].cover.add(cells, time);
      }
    }
  }

  /** Takes the rows of totals that wait, whose time is that in periods. */
  void add(double[] cells, PeriodTotals waiting, double time, long entropy) {
    waiting.take(cells, totals, open);
    for (MetricJudge judge : judges) {
      if (judge.lift.add(cells, waiting, entropy) && ring > 0) {
        judge.cover.add(cells, time);
      }
    }
  }
}
