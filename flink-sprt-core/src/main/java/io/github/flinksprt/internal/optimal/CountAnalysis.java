package io.github.flinksprt.internal.optimal;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.internal.kernel.Family;
import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.LongStream;

/**
 * Analyses a Bernoulli or Poisson walk exactly, by carrying the distribution of its count forward.
 * It leaps over the observations at which no limit on the count changes, so rare events cost no
 * more than common ones. What is still undecided when it ends is bounded as Wald does, by the most
 * that a step can overshoot.
 */
final class CountAnalysis implements Analysis {
  /** It ends when the bounds on a chance are this close, relative to it. */
  private static final double CLOSE = 1e-7;

  private static final int EVIDENCE_CELLS = 256;

  /** With more counts in play than this, even the first observation is bounded and not summed. */
  private static final double MOST_COUNTS = 20_000;

  /** The chance of rejecting lies between the first two. */
  private record Outcome(double least, double most, double meanSteps) {}

  private final Walk walk;
  private final long budget;
  private final boolean rising;

  // Bounds on the log of the mean likelihood ratio beyond each threshold, as a distance from it.
  private final double overshoot;
  private final double undershoot;

  private final Map<Long, CountIncrement> increments = new HashMap<>();

  /** {@code budget} is the most multiplications for one pair of thresholds. */
  CountAnalysis(Walk walk, long budget) {
    this.walk = walk;
    this.budget = budget;
    rising = walk.slope > 0;
    overshoot = beyond(true);
    undershoot = beyond(false);
  }

  /** A Poisson's tail is log-concave, so it overshoots most from next to a threshold. */
  private double beyond(boolean above) {
    if (above != rising || walk.family == Family.BERNOULLI) {
      return walk.atCount(above == rising ? 1 : 0, 1);
    }
    double first = walk.atCount(Math.floor(-walk.base / walk.slope), 1);
    double cut = first - walk.slope / 2;
    return Math.log(walk.chance(true, above, cut) / walk.chance(false, above, cut))
        - first
        + walk.slope;
  }

  /** About the multiplications that an exact result takes, for thresholds so far apart. */
  static double cost(Walk walk, double width) {
    double counts = width / Math.abs(walk.slope) + 1;
    double mean = Math.max(walk.countMean(false), walk.countMean(true));
    double drift = Math.min(-walk.stepMean(false), walk.stepMean(true));
    double spread = walk.family == Family.BERNOULLI && mean > 0.2 ? 3 : 15 + 18 * Math.sqrt(mean);
    return (counts + 10)
        * Math.min(counts, spread)
        * Math.min(1, 2 * mean)
        * (1 + Math.min(1.2 * width * width, 40 + 2 * width) / drift);
  }

  @Override
  public double rejectionBound(double lower, double upper) {
    return run(lower, upper, false).most * (1 + 1e-10);
  }

  @Override
  public double meanSteps(double lower, double upper) {
    return run(lower, upper, true).meanSteps;
  }

  /**
   * A lower bound on the chance of rejecting from there. Each is worked out when it is first asked
   * for.
   */
  @Override
  public DoubleUnaryOperator evidence(double lower, double upper, double level) {
    CountAnalysis brief = new CountAnalysis(walk, Math.min(budget, 300_000));
    double[] known = new double[EVIDENCE_CELLS];
    double cell = (upper - lower) / EVIDENCE_CELLS;
    return place -> {
      int index = (int) Math.min(EVIDENCE_CELLS - 1, (place - lower) / cell);
      synchronized (brief) {
        if (known[index] == 0) {
          double from = lower + index * cell - 1e-9;
          known[index] =
              Math.max(Double.MIN_VALUE, brief.run(lower - from, upper - from, false).least);
        }
        return known[index];
      }
    };
  }

  private Outcome run(double lower, double upper, boolean timed) {
    require(Double.isFinite(lower + upper), "its thresholds do not settle");
    if (budget == 0
        && (upper - lower) / Math.abs(walk.slope) + Math.sqrt(walk.countMean(false))
            > MOST_COUNTS) {
      // Wald's bounds need a start between the thresholds, and Ville's does not.
      return lower < 0 && upper > 0
          ? rest(new double[] {1}, 0, 0, lower, upper)
          : new Outcome(0, Math.min(1, Math.exp(-upper)), 1);
    }
    // The thresholds as the count meets them: it leaves by growing, or by being overtaken.
    double top = rising ? upper : -lower;
    double bottom = rising ? lower : -upper;
    double[] masses = {1};
    long first = 0;
    long n = 0;
    double rejected = 0;
    double steps = 0;
    long nextLook = 0;
    for (long work = 0; ; ) {
      if (work >= nextLook || masses.length == 0 || work > budget) {
        Outcome rest = rest(masses, first, n, lower, upper);
        boolean close =
            rest.most - rest.least <= CLOSE * (rejected + rest.most)
                && (!timed || rest.meanSteps <= 1e-4 * steps);
        if (n > 0 && (close || work > budget)) {
          return new Outcome(rejected + rest.least, rejected + rest.most, steps + rest.meanSteps);
        }
        nextLook = work + work / 8 + 1;
      }
      long last = lastBelow(top, n + 1, true);
      long end =
          Math.max(
              n + 1,
              Math.min(
                  firstStepBelow(top, last + 1, true) - 1, firstStepBelow(bottom, first, false)));
      long lowest = Math.max(first, lastBelow(bottom, end, false) + 1);
      CountIncrement increment = increment(end - n);
      double[] next = new double[(int) Math.max(0, last - lowest + 1)];
      for (int i = 0; i < masses.length; i++) {
        long count = first + i;
        rejected +=
            masses[i]
                * (rising
                    ? increment.above(last - count)
                    : increment.atMost(Math.min(last, lowest - 1) - count));
        steps += timed ? masses[i] * meanWait(end - n, last - count) : 0;
        work += 3 + increment.addTo(next, count - lowest, masses[i]);
      }
      masses = next;
      first = lowest;
      n = end;
      work += 30;
    }
  }

  private CountIncrement increment(long observations) {
    return increments.computeIfAbsent(observations, length -> new CountIncrement(walk, length));
  }

  /**
   * The mean number of a leap's observations that are taken, if they stop once they have added more
   * than {@code room} to the count.
   */
  private double meanWait(long observations, long room) {
    if (observations <= 32) {
      return 1
          + LongStream.range(1, observations)
              .mapToDouble(taken -> increment(taken).atMost(room))
              .sum();
    }
    // By Wald's identity. A Poisson's rare event comes half way through its observation, on
    // average.
    CountIncrement leap = increment(observations);
    return leap.meanUpTo(room + 1) / walk.countMean(false)
        + (walk.family == Family.POISSON ? leap.above(room) / 2 : 0);
  }

  private boolean isBelow(double level, long count, long n, boolean strictly) {
    double height = (rising ? 1 : -1) * walk.atCount((double) count, (double) n);
    return strictly ? height < level : height <= level;
  }

  /**
   * The greatest count that is below the level after {@code n} observations. The test's own
   * arithmetic has the last word.
   */
  private long lastBelow(double level, long n, boolean strictly) {
    long count = (long) ((level + Math.abs(walk.base) * (double) n) / Math.abs(walk.slope)) + 2;
    while (!isBelow(level, count, n, strictly)) {
      count--;
    }
    return count;
  }

  private long firstStepBelow(double level, long count, boolean strictly) {
    double estimate = (Math.abs(walk.slope) * (double) count - level) / Math.abs(walk.base);
    require(estimate < 1e15, "it would take too many observations");
    long n = Math.max(0, (long) estimate - 2);
    while (!isBelow(level, count, n, strictly)) {
      n++;
    }
    return n;
  }

  /**
   * What the undecided walks will add. The mean of the likelihood ratio stays as it is, and that of
   * the walk falls by its drift.
   */
  private Outcome rest(double[] masses, long first, long n, double lower, double upper) {
    double least = 0;
    double most = 0;
    double steps = 0;
    for (int i = 0; i < masses.length; i++) {
      double place = walk.atCount((double) (first + i), (double) n);
      least += masses[i] * share(place, lower, upper + overshoot + 1e-9);
      most += masses[i] * share(place, lower + undershoot - 1e-9, upper - 1e-9);
      double low = lower + undershoot / 2;
      double high = upper + overshoot / 2;
      steps +=
          masses[i] * (low + share(place, low, high) * (high - low) - place) / walk.stepMean(false);
    }
    return new Outcome(least, most, steps);
  }

  private static double share(double place, double low, double high) {
    return Math.exp(place - high) * Math.expm1(low - place) / Math.expm1(low - high);
  }
}
