package io.github.flinksprt.internal.experiment;

import java.util.Arrays;

/**
 * The effects that an A/B test bets on, as multiples of {@code mde}, and the share of the capital
 * on each. Most is on {@code mde} itself; the rest finds effects from a twentieth to twenty times
 * of it. Frozen: cells are laid out by them.
 */
final class BetSizes {
  private static final double[] MULTIPLES = {1.0 / 64, 1.0 / 16, 0.25, 0.5, 1, 2, 5, 16};
  private static final double[] WEIGHTS = {0.01, 0.02, 0.03, 0.12, 0.62, 0.13, 0.04, 0.03};

  static final int COUNT = MULTIPLES.length;

  /**
   * In standard deviations, the least effect of the largest bet. A mean near 0 makes every relative
   * lift tiny.
   */
  private static final double GROSS = 0.25;

  /** So many of the bets are the small ones. */
  private static final int SMALL = 3;

  private BetSizes() {}

  /**
   * The most that a bet may expect where the mean lies only so far below its bound. A rate near 1
   * moves by a share of its failures, which all the planned effects would overshoot.
   */
  static double most(int size, double headroom) {
    return size < SMALL ? 2 * MULTIPLES[size] * headroom : Double.POSITIVE_INFINITY;
  }

  static double weight(int size) {
    return WEIGHTS[size];
  }

  /**
   * The difference of means that a bet expects, where {@code planned} is that of a lift of {@code
   * mde}.
   */
  static double effect(int size, double planned, double sd) {
    // An effect beyond one standard deviation is planned as one, since a bolder bet only adds risk.
    double effect = MULTIPLES[size] * (sd > 0 ? Math.min(planned, sd) : planned);
    return size == COUNT - 1 ? Math.max(effect, GROSS * sd) : effect;
  }

  /**
   * By how many standard errors a normal estimate must differ from a value for these bets to reach
   * a threshold against it.
   */
  static double criticalValue(double planned, double sd, double standardError, double threshold) {
    double[] effects = new double[COUNT];
    Arrays.setAll(
        effects,
        size -> Math.max(1e-100, Math.min(1e100, effect(size, planned, sd) / standardError)));
    double enough = Double.POSITIVE_INFINITY;
    for (int size = 0; size < COUNT; size++) {
      enough =
          Math.min(enough, Math.log(threshold / WEIGHTS[size]) / effects[size] + effects[size] / 2);
    }
    double tooFew = 0;
    for (int halving = 0; halving < 16; halving++) {
      double middle = (tooFew + enough) / 2;
      double capital = 0;
      for (int size = 0; size < COUNT; size++) {
        capital += WEIGHTS[size] * Math.exp(effects[size] * (middle - effects[size] / 2));
      }
      if (capital >= threshold) {
        enough = middle;
      } else {
        tooFew = middle;
      }
    }
    return enough;
  }
}
