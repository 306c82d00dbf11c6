package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.boost.Booster;
import io.github.flinksprt.internal.boost.GaussianLaw;
import io.github.flinksprt.internal.boost.PowerOneTable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A boosted confidence sequence for a Gaussian mean, in constant memory.
 *
 * <p>A candidate mean is ruled out once its boosted martingale reaches {@code 1/α}. For a lower
 * bound, the product of a candidate's boosts falls as the candidate rises. So the product at the
 * next grid point above is a stand-in that is never too large, and all that this rules out, a
 * replay of the data for every candidate would rule out too. The grid lies just above the bound and
 * grows finer as the bound settles. The upper bound is the lower bound of the negated data.
 */
public final class IntervalKernel implements Kernel {
  private static final int POINTS = 32;

  /** The grid spans between this many and twice as many steps of one observation. */
  private static final double SPAN = 5;

  /** The first value. All else is measured from it, in standard deviations. */
  private static final int ORIGIN = 0;

  private static final int SUM = 1;
  private static final int COUNT = 2;
  private static final int SIDES = 3;

  // The cells of one side.
  private static final int BOUND = 0;
  private static final int FIRST_POINT = 1;
  private static final int SPACING = 2;
  private static final int BOOSTS = 3;
  private static final int SIDE_CELLS = BOOSTS + POINTS;

  private final double sd;
  private final int[] signs;
  private final double threshold;
  private final double delta;
  private final @Nullable PowerOneTable table;
  private final double[] regridded = new double[POINTS];

  /** A sequence that splits {@code alpha} evenly over the bounds that it is asked for. */
  public IntervalKernel(
      double sd,
      long tightAt,
      boolean lower,
      boolean upper,
      double alpha,
      @Nullable Booster booster) {
    this.sd = sd;
    this.signs = lower && upper ? new int[] {1, -1} : new int[] {lower ? 1 : -1};
    this.threshold = Math.log(signs.length / alpha);
    this.delta = Math.sqrt(8 * threshold / (double) tightAt);
    this.table =
        booster == null ? null : new PowerOneTable(booster, new GaussianLaw().set(0, delta));
  }

  @Override
  public double[] start() {
    double[] cells = new double[SIDES + signs.length * SIDE_CELLS];
    restart(cells);
    return cells;
  }

  @Override
  public void restart(double[] cells) {
    Arrays.fill(cells, 0);
    for (int side = 0; side < signs.length; side++) {
      cells[SIDES + side * SIDE_CELLS + BOUND] = Double.NEGATIVE_INFINITY;
    }
  }

  @Override
  public @Nullable String problem(Observation observation) {
    return Family.GAUSSIAN.valueProblem(observation.value());
  }

  @Override
  public Progress step(double[] cells, Observation observation, long entropy) {
    double past = cells[COUNT];
    if (past == 0) {
      cells[ORIGIN] = observation.value();
    }
    double pastSum = cells[SUM];
    cells[SUM] += Family.GAUSSIAN.statistic(observation.value(), cells[ORIGIN], sd);
    cells[COUNT]++;
    for (int side = 0; side < signs.length; side++) {
      int at = SIDES + side * SIDE_CELLS;
      double plain = plainBound(signs[side] * cells[SUM], past + 1);
      if (table != null) {
        boost(table, cells, at, plainBound(signs[side] * pastSum, past), past, plain);
      } else {
        cells[at + BOUND] = Math.max(cells[at + BOUND], plain);
      }
    }
    return Progress.NOTHING_DECIDED;
  }

  /** The candidate whose unboosted martingale stands at the threshold after {@code t} values. */
  private double plainBound(double sum, double t) {
    return (sum - threshold / delta) / t - delta / 2;
  }

  private void boost(
      PowerOneTable table, double[] cells, int at, double plainBefore, double past, double plain) {
    double perBoost = 1 / ((past + 1) * delta);
    double bound = Math.max(cells[at + BOUND], plain);
    if (past == 0) {
      // Every candidate starts with the same room, and so earns the same boost.
      double boost = table.logBoost(threshold);
      Arrays.fill(cells, at + BOOSTS, at + SIDE_CELLS, boost);
      cells[at + BOUND] = plain + boost * perBoost;
      cells[at + SPACING] = spacing(1);
      cells[at + FIRST_POINT] = cells[at + BOUND] + cells[at + SPACING];
      return;
    }
    for (int i = 0; i < POINTS; i++) {
      double point = cells[at + FIRST_POINT] + i * cells[at + SPACING];
      double up = past * delta * (point - plainBefore) - cells[at + BOOSTS + i];
      if (up > 0) {
        cells[at + BOOSTS + i] += table.logBoost(up);
      }
      bound = Math.max(bound, Math.min(point, plain + cells[at + BOOSTS + i] * perBoost));
    }
    cells[at + BOUND] = bound;
    regrid(cells, at, spacing(past + 1));
  }

  /** A power of two, so that a finer grid keeps the points of the coarser one. */
  private static double spacing(double t) {
    return Math.scalb(2.0, Math.getExponent(SPAN / (POINTS * t)));
  }

  /** Drops the points that are ruled out, and gives each new one the boosts of the next above. */
  private void regrid(double[] cells, int at, double spacing) {
    double first = cells[at + FIRST_POINT];
    double steps = Math.floor((cells[at + BOUND] - first) / spacing) + 1;
    if (steps == 0 && spacing == cells[at + SPACING]) {
      return;
    }
    double refinement = spacing / cells[at + SPACING];
    for (int i = 0; i < POINTS; i++) {
      double above = Math.max(0, Math.ceil((steps + i) * refinement));
      regridded[i] = above < POINTS ? cells[at + BOOSTS + (int) above] : 0;
    }
    System.arraycopy(regridded, 0, cells, at + BOOSTS, POINTS);
    cells[at + FIRST_POINT] = first + steps * spacing;
    cells[at + SPACING] = spacing;
  }

  @Override
  public List<ResultFields> decisions(double[] cells, long n) {
    return List.of();
  }

  @Override
  public List<ResultFields> open(double[] cells, long n) {
    ResultFields fields = new ResultFields();
    fields.estimate = cells[ORIGIN] + sd * cells[SUM] / cells[COUNT];
    for (int side = 0; side < signs.length; side++) {
      double bound = cells[ORIGIN] + signs[side] * sd * cells[SIDES + side * SIDE_CELLS + BOUND];
      if (signs[side] > 0) {
        fields.lower = bound;
      } else {
        fields.upper = bound;
      }
    }
    return List.of(fields);
  }
}
