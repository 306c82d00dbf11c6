package io.github.flinksprt.internal.boost;

/**
 * Solves the boosting inequality for any {@link Law}. With {@code up = log(1/(αM))} the room left,
 * {@code hi = up - log b} and a futility cut {@code lo}, the truncated factor has the null mean
 *
 * <pre>b · between(min(lo, hi), hi) + exp(up) · above(hi)</pre>
 *
 * and every result here keeps that at or below 1. Where a law answers NaN the result is the last
 * value shown to be valid, at worst {@code b = 1}, and the case is counted.
 */
public final class Booster {
  /** Bounds room and boost, so that no exponential overflows and no underflow can matter. */
  static final double LIMIT = 600;

  private static final double NONE = Double.NEGATIVE_INFINITY;

  /** Newton's method converges quadratically, so the error left is near the square of this. */
  private static final double LAST_GAIN = 1e-6;

  private static final int MAX_STEPS = 400;
  private static final int HALVINGS = 64;

  private long fallbacks;

  /** How often a law gave no usable answer. */
  public long fallbacks() {
    return fallbacks;
  }

  /** The largest {@code log b} of a test without futility, for {@code up > 0}. */
  public double powerOne(Law law, double up) {
    return up >= law.reach() || up > LIMIT ? 0 : climb(law, up, NONE, 0);
  }

  /**
   * Newton's method in {@code b} from a valid {@code log b}, with {@code lo} held and {@code hi}
   * kept above it. The mean is concave in {@code b}, so each iterate is valid too. For a law on two
   * points the first iterate is the closed form.
   */
  private double climb(Law law, double up, double lo, double from) {
    double cap = Math.exp(up);
    double limit = Math.min(LIMIT, up - lo);
    double logB = from;
    for (int step = 0; step < MAX_STEPS && logB < limit; step++) {
      double hi = Math.max(lo, up - logB);
      double spare = 1 - cap * law.above(hi);
      if (spare <= 0) {
        break;
      }
      double next = Math.log(spare / law.between(lo, hi));
      if (Double.isNaN(next)) {
        fallbacks++;
        break;
      }
      double gain = next - logB;
      if (gain > 0) {
        logB = Math.min(next, limit);
      }
      if (gain < LAST_GAIN) {
        break;
      }
    }
    return logB;
  }

  /**
   * The largest {@code log b} when the test stops at a fixed level ν. The cut then moves with the
   * boost, {@code lo = floor - log b}, and the mean may jump, so this keeps a bracket.
   *
   * @param floor {@code log(ν/M)}, below {@code up}
   */
  public double withFloor(Law law, double up, double floor) {
    if (up > LIMIT) {
      return 0;
    }
    double valid = 0;
    double invalid = 1e-9;
    while (holds(law, up, floor, invalid)) {
      valid = invalid;
      if (valid == LIMIT) {
        return valid;
      }
      invalid = Math.min(LIMIT, invalid * 16);
    }
    while (valid > 0 && invalid - valid > 1e-10) {
      double middle = (valid + invalid) / 2;
      if (holds(law, up, floor, middle)) {
        valid = middle;
      } else {
        invalid = middle;
      }
    }
    return valid;
  }

  private boolean holds(Law law, double up, double floor, double logB) {
    double mean = mean(law, up, up - logB, floor - logB);
    if (Double.isNaN(mean)) {
      fallbacks++;
    }
    return mean <= 1;
  }

  /** The null mean of the truncated factor. */
  public static double mean(Law law, double up, double hi, double lo) {
    return Math.exp(up - hi) * law.between(Math.min(lo, hi), hi) + Math.exp(up) * law.above(hi);
  }

  /** The cuts when the futility level moves with the boosts, which holds {@code lo} in place. */
  void withFixedCut(Law law, double up, double lo, Cuts cuts) {
    if (up > LIMIT) {
      cuts.set(up, lo);
    } else if (mayRejectAbove(law, up, lo)) {
      cuts.set(lowestCut(law, up, lo), lo);
    } else {
      cuts.set(Math.max(lo, up - climb(law, up, lo, 0)), lo);
    }
  }

  /**
   * The cuts of the test with both error levels: the greatest factor and inverse factor that are
   * valid together. Then {@code hi = up - log b} and {@code lo = log b_inv - down}.
   *
   * @param down {@code log(1/(β M_inv))}
   */
  public void pair(RatioLaw law, double up, double down, Cuts cuts) {
    cuts.set(up, -down);
    if (up > LIMIT || down > LIMIT || decidesAtOnce(law, up, down, cuts)) {
      return;
    }
    // Each inequality gets easier as the other factor grows, so every round is valid.
    double logB = 0;
    double logInverse = 0;
    for (int round = 0; round < MAX_STEPS; round++) {
      double before = logB + logInverse;
      logB = climb(law, up, cuts.lo, logB);
      cuts.hi = Math.max(cuts.lo, up - logB);
      logInverse = climb(law.inverse(), down, -cuts.hi, logInverse);
      cuts.lo = Math.min(cuts.hi, logInverse - down);
      if (logB + logInverse - before < 1e-9) {
        return;
      }
    }
  }

  /**
   * Looks for one cut that keeps both error levels if this observation is the last. The system can
   * have several solutions, and this one, where it exists, is the greatest.
   */
  private static boolean decidesAtOnce(RatioLaw law, double up, double down, Cuts cuts) {
    double from = -down;
    double to = up;
    for (int i = 0; i < HALVINGS; i++) {
      double cut = (from + to) / 2;
      boolean keepsAlpha = mayRejectAbove(law, up, cut);
      boolean keepsBeta = mayRejectAbove(law.inverse(), down, -cut);
      if (keepsAlpha && keepsBeta) {
        cuts.set(lowestCut(law, up, cut), -lowestCut(law.inverse(), down, -cut));
        return true;
      } else if (keepsAlpha) {
        to = cut;
      } else if (keepsBeta) {
        from = cut;
      } else {
        break;
      }
    }
    return false;
  }

  private static boolean mayRejectAbove(Law law, double up, double cut) {
    return Math.exp(up) * law.above(cut) <= 1;
  }

  /** The lowest cut above which a last observation may reject, given one that is valid. */
  static double lowestCut(Law law, double up, double known) {
    double valid = known;
    double invalid = Math.min(known, up - LIMIT);
    for (int i = 0; i < HALVINGS; i++) {
      double middle = (valid + invalid) / 2;
      if (mayRejectAbove(law, up, middle)) {
        valid = middle;
      } else {
        invalid = middle;
      }
    }
    return valid;
  }
}
