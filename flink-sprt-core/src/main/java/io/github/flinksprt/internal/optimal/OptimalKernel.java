package io.github.flinksprt.internal.optimal;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.internal.Hashes;
import io.github.flinksprt.internal.kernel.Family;
import io.github.flinksprt.internal.kernel.Kernel;
import io.github.flinksprt.internal.kernel.ResultFields;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs the SPRT of an {@link OptimalPlan}. A run stores its thresholds, so that no later solver can
 * move a test in progress.
 *
 * <p>Its e-value is the chance under the null of going on to reject, over alpha. That is a
 * martingale which ends at 1/alpha or at 0.
 */
public final class OptimalKernel implements Kernel {
  private static final int SUM = 0;
  private static final int STEPS = 1;
  private static final int PEAK = 2;
  private static final int LOWER = 3;
  private static final int UPPER = 4;
  private static final int CELLS = 5;

  // The streams of random draws.
  private static final int FOR_LOWER = 1;
  private static final int FOR_UPPER = 2;

  private final OptimalPlan plan;
  private final Walk walk;
  private final Family family;
  private final double h0;
  private final double known;

  public OptimalKernel(OptimalPlan plan, double h0, double known) {
    this.plan = plan;
    this.h0 = h0;
    this.known = known;
    walk = plan.walk;
    family = walk.family;
  }

  @Override
  public double[] start() {
    double[] cells = new double[CELLS];
    restart(cells);
    return cells;
  }

  @Override
  public void restart(double[] cells) {
    cells[SUM] = 0;
    cells[STEPS] = 0;
    cells[PEAK] = Double.NEGATIVE_INFINITY;
  }

  @Override
  public @Nullable String problem(Observation observation) {
    return family.valueProblem(observation.value());
  }

  @Override
  public Progress step(double[] cells, Observation observation, long entropy) {
    if (cells[STEPS] == 0) {
      drawThresholds(cells, entropy);
    }
    cells[SUM] += family.statistic(observation.value(), h0, known);
    cells[STEPS]++;
    double place = walk.at(cells[SUM], cells[STEPS]);
    if (place >= cells[UPPER] || place <= cells[LOWER]) {
      return Progress.FINISHED;
    }
    cells[PEAK] = Math.max(cells[PEAK], place);
    return Progress.NOTHING_DECIDED;
  }

  private void drawThresholds(double[] cells, long entropy) {
    Thresholds thresholds = plan.thresholds;
    cells[UPPER] = thresholds.upper(Hashes.uniform(entropy, FOR_UPPER) < thresholds.upperChance());
    cells[LOWER] =
        thresholds.lower(
            Hashes.uniform(entropy, FOR_LOWER) < thresholds.lowerChance(), cells[UPPER]);
  }

  @Override
  public List<ResultFields> decisions(double[] cells, long n) {
    return open(cells, n);
  }

  @Override
  public List<ResultFields> open(double[] cells, long n) {
    double alpha = plan.problem.alpha();
    double place = walk.at(cells[SUM], cells[STEPS]);
    ResultFields fields = new ResultFields();
    fields.estimate = family.parameter(cells[SUM] / cells[STEPS], h0, known);
    if (place >= cells[UPPER]) {
      fields.type = Result.Type.REJECT;
      fields.direction = family.direction(walk.mean1 > walk.mean0);
      fields.eValue = 1 / alpha;
      fields.pValue = alpha;
    } else {
      fields.type = place <= cells[LOWER] ? Result.Type.FUTILITY : Result.Type.UNDECIDED;
      fields.eValue = chance(cells, place) / alpha;
      fields.pValue = Math.min(1, alpha / chance(cells, cells[PEAK]));
    }
    fields.logEValue = Math.log(fields.eValue);
    return List.of(fields);
  }

  private double chance(double[] cells, double place) {
    return place <= cells[LOWER]
        ? 0
        : plan.evidence(cells[LOWER], cells[UPPER]).applyAsDouble(place);
  }
}
