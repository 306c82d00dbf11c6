package io.github.flinksprt.internal.optimal;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.util.MathArrays;

/**
 * The chance {@code V} under the null that a walk rejects, as a function of where it is. {@code V}
 * is 0 below the lower threshold, 1 above the upper, and between them equal to its mean one step
 * later.
 *
 * <p>It is taken to be linear in the likelihood ratio {@code x} between the nodes of a {@link
 * Mesh}. One step leaves the mean of {@code x} as it is, so the step's gain, {@code E V(after) -
 * V(before)}, comes only from the kinks at the nodes and the jumps at the thresholds, each in
 * closed form. Making the gain zero at the nodes gives an estimate; {@link Certificate} turns that
 * into a bound.
 */
final class RejectionCurve {
  private static final GaussIntegratorFactory RULES = new GaussIntegratorFactory();

  final Walk walk;
  final double width;

  /** As distances below the upper threshold, and as {@code x}, which is 1 there. */
  final double[] nodes;

  final double[] ratios;

  /** The terms of the gain at each node. */
  final double[][] terms;

  private final double[] cells;
  private final DecompositionSolver solver;

  RejectionCurve(Walk walk, double width, double finest) {
    this.walk = walk;
    this.width = width;
    nodes = Mesh.of(walk, width, finest);
    int size = nodes.length;
    ratios = Arrays.stream(nodes).map(Math::exp).toArray();
    cells =
        IntStream.range(0, size - 1)
            .mapToDouble(j -> ratios[j] * Math.expm1(nodes[j + 1] - nodes[j]))
            .toArray();
    terms = Arrays.stream(nodes).mapToObj(this::terms).toArray(double[][]::new);
    double[][] matrix = new double[size][size];
    for (int i = 0; i < size; i++) {
      double[] row = matrix[i];
      for (int j = 0; j < size - 1; j++) {
        double weight = (terms[i][j] - terms[i][j + 1]) / cells[j];
        row[j] += weight;
        row[j + 1] -= weight;
      }
      row[0] += terms[i][size];
      row[size - 1] += terms[i][size + 1];
      // In units of x, so that small chances keep their digits.
      for (int j = 0; j < size; j++) {
        row[j] *= ratios[j] / ratios[i];
      }
    }
    solver = new LUDecomposition(new Array2DRowRealMatrix(matrix, false), 0).getSolver();
  }

  /**
   * For a walk at that place: the gain from a unit kink at each node, then the chances of leaving
   * below and above.
   */
  double[] terms(double place) {
    double[] gains = new double[nodes.length + 2];
    double x = Math.exp(place);
    int found = Arrays.binarySearch(nodes, place);
    int first = found >= 0 ? found : -found - 1;
    for (int direction = -1; direction <= 1; direction += 2) {
      boolean above = direction > 0;
      for (int j = above ? first : first - 1; j >= 0 && j < nodes.length; j += direction) {
        double alternative = walk.chance(true, above, nodes[j] - place);
        double own = walk.chance(false, above, nodes[j] - place);
        gains[j] = direction * (x * alternative - ratios[j] * own);
        if (alternative + own < 1e-40) {
          break;
        }
      }
    }
    gains[nodes.length] = walk.chance(false, false, -width - place);
    gains[nodes.length + 1] = walk.chance(false, true, -place);
    return gains;
  }

  /**
   * What multiplies each of the {@link #terms}, for a curve with these values at the nodes and
   * {@code top} above the upper threshold.
   */
  double[] weights(double[] values, double top) {
    double[] weights = new double[nodes.length + 2];
    for (int j = 0; j < cells.length; j++) {
      double slope = (values[j + 1] - values[j]) / cells[j];
      weights[j] += slope;
      weights[j + 1] -= slope;
    }
    weights[nodes.length] = -values[0];
    weights[nodes.length + 1] = top - values[nodes.length - 1];
    return weights;
  }

  /**
   * The values at the nodes of the curve that is {@code top} above the upper threshold, and loses
   * {@code losses} in a step.
   */
  double[] solve(double top, double[] losses) {
    double[] known =
        IntStream.range(0, nodes.length)
            .mapToDouble(i -> (top * terms[i][nodes.length + 1] + losses[i]) / ratios[i])
            .toArray();
    double[] values = solver.solve(new ArrayRealVector(known, false)).toArray();
    Arrays.setAll(values, i -> values[i] * ratios[i]);
    return values;
  }

  /** The curve at a place, or at the nearer threshold if that lies outside. */
  static double interpolate(double[] nodes, double[] values, double place) {
    int found = Arrays.binarySearch(nodes, place);
    int right = found >= 0 ? found : -found - 1;
    if (right == 0 || right == nodes.length) {
      return values[Math.min(right, nodes.length - 1)];
    }
    double share =
        Math.expm1(place - nodes[right - 1]) / Math.expm1(nodes[right] - nodes[right - 1]);
    return values[right - 1] + share * (values[right] - values[right - 1]);
  }

  /**
   * The mean of the curve after one step from that place. The first step is taken even from outside
   * the thresholds.
   */
  double afterStep(double[] values, double top, double place) {
    return interpolate(nodes, values, place)
        + MathArrays.linearCombination(weights(values, top), terms(place));
  }

  /** An estimate of the chance of rejecting, for a test that starts there. */
  double estimate(double start) {
    return afterStep(solve(1, new double[nodes.length]), 1, start);
  }

  /**
   * The mean number of observations under the null, by Wald's identity from the mean place at which
   * the walk stops.
   */
  double meanSteps(double start) {
    double overshoot =
        afterStep(solve(0, Arrays.stream(nodes).map(this::overshoot).toArray()), 0, start)
            + overshoot(start);
    return (overshoot - width * (1 - estimate(start)) - start) / walk.stepMean(false);
  }

  /** The mean distance by which one step passes the upper threshold, less that for the lower. */
  private double overshoot(double place) {
    return tailArea(true, -place) - tailArea(false, -width - place);
  }

  private double tailArea(boolean above, double from) {
    double panel = walk.stepSd(false) / 8;
    GaussIntegrator rule = RULES.legendre(5, 0, panel);
    double direction = above ? 1 : -1;
    double area = 0;
    for (double distance = 0;
        walk.chance(false, above, from + direction * distance) > 1e-13;
        distance += panel) {
      double edge = distance;
      area +=
          rule.integrate(offset -> walk.chance(false, above, from + direction * (edge + offset)));
    }
    return area;
  }
}
