package io.github.flinksprt.internal.optimal;

import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.RealVector;

/**
 * Brings the proven error rates just under their levels by Newton's method, from thresholds that
 * are nearly right.
 */
final class Refinement {
  private Refinement() {}

  /**
   * Returns certified thresholds.
   *
   * @param slopes of the logs of the two error rates, as the lower and as the upper threshold rises
   * @param margin how far under each level to aim, in logs
   */
  static Thresholds of(
      Thresholds near,
      Analysis walk,
      Analysis mirror,
      double alpha,
      double beta,
      double[][] slopes,
      double margin) {
    DecompositionSolver newton = new LUDecomposition(new Array2DRowRealMatrix(slopes)).getSolver();
    double lower = near.lower();
    double upper = near.upper();
    for (int round = 0; round < 8; round++) {
      double[] excess = {
        Math.log(walk.rejectionBound(lower, upper) / alpha),
        Math.log(mirror.rejectionBound(-upper, -lower) / beta)
      };
      if (excess[0] <= 0
          && excess[1] <= 0
          && (Math.min(excess[0], excess[1]) > -5 * margin || round >= 2)) {
        return Thresholds.fixed(lower, upper);
      }
      if (!(Math.max(excess[0], excess[1]) < 1 && Double.isFinite(excess[0] + excess[1]))) {
        break;
      }
      RealVector step =
          newton.solve(
              new ArrayRealVector(excess).mapAdd(margin * Math.pow(4, Math.max(0, round - 1))));
      upper -= step.getEntry(1);
      lower = Math.min(upper, lower - step.getEntry(0));
    }
    throw new IllegalArgumentException("its error rates cannot be bounded closely");
  }
}
