package io.github.flinksprt.internal.optimal;

import io.github.flinksprt.internal.kernel.Family;
import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/** Analyses any walk by its {@link RejectionCurve}, and solves for its thresholds. */
record CurveAnalysis(Walk walk) implements Analysis {
  /** The smallest cell of the mesh for a first search, in typical steps. */
  private static final double COARSE = 0.25;

  /**
   * Each family has the finest mesh that solves in well under a second. A density with an edge
   * needs more nodes, and a discrete law gains nothing from them.
   */
  private RejectionCurve fine(double width) {
    return new RejectionCurve(
        walk,
        width,
        switch (walk.family) {
          case GAUSSIAN -> 0.0095;
          case EXPONENTIAL -> 0.03;
          case VARIANCE, BERNOULLI, POISSON -> 0.06;
        });
  }

  @Override
  public double rejectionBound(double lower, double upper) {
    // The test adds up its walk with rounding errors, and lower thresholds can only reject more.
    double shifted = upper - 1e-12 - 1e-14 * Math.abs(walk.base) * walk.mostSteps(upper);
    return lower >= upper
        ? walk.chance(false, true, shifted) * (1 + 1e-10)
        : new Certificate(fine(upper - lower), -shifted).bound;
  }

  @Override
  public double meanSteps(double lower, double upper) {
    return lower >= upper ? 1 : fine(upper - lower).meanSteps(-upper);
  }

  @Override
  public DoubleUnaryOperator evidence(double lower, double upper, double level) {
    RejectionCurve curve = fine(upper - lower);
    Certificate certificate = new Certificate(curve, -upper);
    double[] nodes = curve.nodes;
    double[] values =
        certificate.values.length == 0 ? new double[nodes.length] : certificate.values;
    for (int i = values.length - 1; i >= 0; i--) {
      values[i] = Math.min(values[i], i + 1 < values.length ? values[i + 1] : 1);
    }
    double scale = Math.min(1, level / certificate.bound);
    return place -> scale * RejectionCurve.interpolate(nodes, values, place - upper);
  }

  private double logEstimate(double lower, double upper) {
    return Math.log(
        lower >= upper
            ? walk.chance(false, true, upper)
            : new RejectionCurve(walk, upper - lower, COARSE).estimate(-upper));
  }

  /** The least upper threshold from {@code from} on at which the estimate keeps the level. */
  private double widen(double lower, double from, double level, double accuracy) {
    Map<Double, Double> known = new HashMap<>();
    UnivariateFunction excess =
        upper ->
            known.computeIfAbsent(
                upper, any -> Math.max(-1e3, logEstimate(lower, upper) - Math.log(level)));
    double low = from;
    double high = from;
    for (double step = 1.1 * excess.value(from) + accuracy; excess.value(high) > 0; step *= 2) {
      low = high;
      high += step;
    }
    return high == from
        ? from
        : new BrentSolver(0, accuracy, accuracy / 10).solve(200, excess, low, high);
  }

  /**
   * Widens the thresholds in turn from a pair that is too narrow, on a coarse mesh. Then it refines
   * them on a fine one.
   */
  Thresholds solve(double alpha, double beta, Thresholds narrowest) {
    CurveAnalysis mirror = new CurveAnalysis(walk.mirror());
    double accuracy = 1e-3 * Math.min(1, walk.stepSd(false));
    double lower = narrowest.lower();
    double upper = narrowest.upper();
    double width = Double.NEGATIVE_INFINITY;
    for (int round = 0;
        round < 200 && upper - lower > width + Math.min(1e-3, 10 * accuracy);
        round++) {
      width = upper - lower;
      upper = widen(lower, upper, alpha, accuracy);
      lower = -mirror.widen(-upper, -lower, beta, accuracy);
    }
    return Refinement.of(
        Thresholds.fixed(lower, upper),
        this,
        mirror,
        alpha,
        beta,
        new double[][] {slopes(lower, upper), reversed(mirror.slopes(-upper, -lower))},
        walk.isDiscrete()
            ? 2e-3 * Math.min(1, walk.stepSd(false))
            : walk.family == Family.GAUSSIAN ? 2e-6 : 5e-5);
  }

  /** Of the log estimate, as the lower and as the upper threshold rises. */
  private double[] slopes(double lower, double upper) {
    double step = (walk.isDiscrete() ? 1 : 0.02) * Math.min(1, walk.stepSd(false));
    double here = logEstimate(lower, upper);
    return new double[] {
      (here - logEstimate(lower - step, upper)) / step,
      (logEstimate(lower, upper + step) - here) / step
    };
  }

  private static double[] reversed(double[] slopes) {
    return new double[] {-slopes[1], -slopes[0]};
  }
}
