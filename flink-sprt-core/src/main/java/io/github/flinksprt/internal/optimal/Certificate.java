package io.github.flinksprt.internal.optimal;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A proof that a test's chance of rejecting under the null is at most {@link #bound}, whatever the
 * errors of the solver.
 *
 * <p>If a curve is at least 0 below the lower threshold and 1 above the upper, and no step between
 * them gains on average, then it is a supermartingale and bounds the chance. So the estimated
 * {@link RejectionCurve} is raised by the gains that remain between its nodes, and checked again.
 *
 * <p>The check covers every place, not a sample of them. Within a cell each term of the gain is
 * convex or concave in the likelihood ratio. The convex ones lie under their chord, and the concave
 * ones exceed theirs by at most twice what they do in the middle. For a discrete law the two
 * chances of leaving are only monotone, and are taken at their worse end. A gain that remains is
 * charged for the mean number of steps.
 */
final class Certificate {
  /** Each cell is checked in this many pieces. */
  private static final int PIECES = 2;

  private static final int ROUNDS = 12;

  /** Far above the rounding error of a term, relative to its parts. */
  private static final double ROUNDING = 1e-14;

  private final RejectionCurve curve;
  private final int size;

  /** By cell, the terms at the ends and middles of its pieces. */
  private final double[][][] terms;

  double bound = Double.POSITIVE_INFINITY;

  /** Those of the curve that proves it. */
  double[] values = {};

  /** For a test that starts so far below the upper threshold. */
  Certificate(RejectionCurve curve, double start) {
    this.curve = curve;
    size = curve.nodes.length;
    terms = IntStream.range(0, size - 1).mapToObj(this::termsAcross).toArray(double[][][]::new);
    // The gain is at most a share of x, and the mean of x under the null counts steps under the
    // alternative.
    double exposure = Math.exp(start) * curve.walk.mostSteps(-start);
    double[] losses = new double[size];
    for (int round = 0; round < ROUNDS; round++) {
      double[] candidate = curve.solve(1, losses);
      double[] gains = gains(candidate);
      double worst = 0;
      for (int node = 0; node < size; node++) {
        double gain =
            Math.max(0, Math.max(gains[Math.max(0, node - 1)], gains[Math.min(size - 2, node)]));
        losses[node] += (round == 0 ? 1.05 : 1.5) * gain;
        worst = Math.max(worst, gain / curve.ratios[Math.max(0, node - 1)]);
      }
      double first = curve.afterStep(candidate, 1, start);
      double proven = (first + worst * exposure) * (1 + 1e-10);
      if (proven < bound && Arrays.stream(candidate).allMatch(value -> value >= 0)) {
        bound = proven;
        values = candidate;
      }
      if (worst * exposure < 1e-7 * first) {
        break;
      }
    }
  }

  private double[][] termsAcross(int cell) {
    double[][] across = new double[2 * PIECES + 1][];
    double span = Math.expm1(curve.nodes[cell + 1] - curve.nodes[cell]);
    for (int point = 1; point < 2 * PIECES; point++) {
      across[point] = curve.terms(curve.nodes[cell] + Math.log1p(span * point / (2 * PIECES)));
    }
    across[0] = curve.terms[cell];
    across[2 * PIECES] = curve.terms[cell + 1];
    return across;
  }

  /** For each cell, a bound on the gain anywhere in it. */
  private double[] gains(double[] candidate) {
    double[] weights = curve.weights(candidate, 1);
    double[] gains = new double[size - 1];
    for (int cell = 0; cell < gains.length; cell++) {
      gains[cell] = Double.NEGATIVE_INFINITY;
      for (int point = 0; point < 2 * PIECES; point += 2) {
        gains[cell] =
            Math.max(
                gains[cell],
                gain(weights, terms[cell][point], terms[cell][point + 1], terms[cell][point + 2]));
      }
    }
    return gains;
  }

  private double gain(double[] weights, double[] left, double[] middle, double[] right) {
    double atLeft = 0;
    double atMiddle = 0;
    double atRight = 0;
    double bulge = 0;
    double parts = 0;
    int curved = curve.walk.isDiscrete() ? size : size + 2;
    for (int j = 0; j < curved; j++) {
      double a = weights[j] * left[j];
      double b = weights[j] * middle[j];
      double c = weights[j] * right[j];
      atLeft += a;
      atMiddle += b;
      atRight += c;
      // Only a concave term is above its chord.
      double excess = b - (a + c) / 2;
      bulge += excess > 0 ? excess : 0;
      parts += Math.abs(a) + Math.abs(c);
    }
    double firstHalf = Math.max(atLeft + 2 * bulge, atMiddle);
    double secondHalf = Math.max(atRight + 2 * bulge, atMiddle);
    for (int j = curved; j < size + 2; j++) {
      firstHalf += Math.max(weights[j] * left[j], weights[j] * middle[j]);
      secondHalf += Math.max(weights[j] * middle[j], weights[j] * right[j]);
    }
    // A kink's term is the difference of two chances, and is smaller than those by about a step.
    return Math.max(firstHalf, secondHalf) + ROUNDING * parts * (1 + 10 / curve.walk.stepSd(false));
  }
}
