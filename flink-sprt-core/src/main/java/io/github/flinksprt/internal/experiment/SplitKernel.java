package io.github.flinksprt.internal.experiment;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.internal.kernel.Family;
import io.github.flinksprt.internal.kernel.Kernel;
import io.github.flinksprt.internal.kernel.ResultFields;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tests the split of an experiment from totals, or under a split that moves. It is not boosted. */
public final class SplitKernel implements Kernel {
  private static final int PEAK = 0;
  private static final int EVIDENCE = 1;

  private final Assignment assignment;
  private final double alpha;
  private final SplitEvidence evidence;
  private final @Nullable PeriodTotals period;

  public SplitKernel(Assignment assignment, boolean trials, double alpha) {
    this.assignment = assignment;
    this.alpha = alpha;
    evidence = new SplitEvidence(EVIDENCE, assignment);
    period = trials ? new PeriodTotals(evidence.end(), assignment.size()) : null;
  }

  @Override
  public double[] start() {
    double[] cells = new double[period == null ? evidence.end() : period.end()];
    restart(cells);
    return cells;
  }

  /** A row that waits for the rest of its period stays. */
  @Override
  public void restart(double[] cells) {
    cells[PEAK] = 1;
    evidence.start(cells);
  }

  @Override
  public @Nullable String problem(Observation observation) {
    String problem = period == null ? null : Family.trialsProblem(0, observation.trials());
    return problem != null ? problem : assignment.problem(observation);
  }

  @Override
  public Progress step(double[] cells, Observation observation, long entropy) {
    int arm = assignment.indexOf(observation);
    if (period == null) {
      evidence.add(cells, arm, assignment.shares(observation), assignment.isFixed());
    } else {
      if (period.isOvertaken(cells, observation, arm)) {
        addPeriod(cells, period);
      }
      if (period.add(cells, observation, arm, 0, assignment.shares(observation))) {
        addPeriod(cells, period);
      }
    }
    cells[PEAK] = Math.max(cells[PEAK], evidence.eValue(cells));
    return evidence.eValue(cells) >= 1 / alpha ? Progress.FINISHED : Progress.NOTHING_DECIDED;
  }

  private void addPeriod(double[] cells, PeriodTotals totals) {
    totals.take(cells);
    evidence.add(cells, totals.units, totals.shares);
  }

  @Override
  public List<ResultFields> decisions(double[] cells, long n) {
    return List.of(describe(cells, Result.Type.REJECT));
  }

  @Override
  public List<ResultFields> open(double[] cells, long n) {
    return List.of(describe(cells, Result.Type.UNDECIDED));
  }

  private ResultFields describe(double[] cells, Result.Type type) {
    ResultFields fields = new ResultFields();
    fields.type = type;
    fields.eValue = evidence.eValue(cells);
    fields.logEValue = Math.log(fields.eValue);
    fields.pValue = 1 / cells[PEAK];
    evidence.describe(cells, assignment, fields);
    fields.direction = type == Result.Type.REJECT ? fields.direction : null;
    return fields;
  }
}
