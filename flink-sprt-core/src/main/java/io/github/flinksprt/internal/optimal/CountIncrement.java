package io.github.flinksprt.internal.optimal;

import io.github.flinksprt.internal.kernel.Family;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** The null distribution of what some observations add to a walk's count: binomial or Poisson. */
final class CountIncrement {
  /** Relative to the mode. */
  private static final double NEGLIGIBLE = 1e-40;

  private final Walk walk;
  private final long observations;
  private final long first;
  private final double[] masses;

  // By the index of a mass, the sums of those before it and of those from it on.
  private final double[] before;
  private final double[] after;

  CountIncrement(Walk walk, long observations) {
    this.walk = walk;
    this.observations = observations;
    long mode = (long) ((double) observations * walk.countMean(false));
    Deque<Double> kept = new ArrayDeque<>(List.of(1.0));
    for (long count = mode; kept.getLast() > NEGLIGIBLE; count++) {
      kept.addLast(kept.getLast() * ratio(count));
    }
    long lowest = mode;
    for (; lowest > 0 && kept.getFirst() > NEGLIGIBLE; lowest--) {
      kept.addFirst(kept.getFirst() / ratio(lowest - 1));
    }
    first = lowest;
    double total = kept.stream().mapToDouble(mass -> mass).sum();
    masses = kept.stream().mapToDouble(mass -> mass / total).toArray();
    before = new double[masses.length + 1];
    after = new double[masses.length + 1];
    for (int i = 0; i < masses.length; i++) {
      before[i + 1] = before[i] + masses[i];
      after[masses.length - 1 - i] = after[masses.length - i] + masses[masses.length - 1 - i];
    }
  }

  /** Of the chance of the next count to that of this one. */
  private double ratio(long count) {
    double mean = walk.countMean(false);
    return (walk.family == Family.BERNOULLI
            ? (double) (observations - count) * mean / (1 - mean)
            : (double) observations * mean)
        / (double) (count + 1);
  }

  private int indexAbove(long count) {
    return (int) Math.max(0, Math.min(masses.length, count - first + 1));
  }

  double above(long count) {
    return after[indexAbove(count)];
  }

  double atMost(long count) {
    return before[indexAbove(count)];
  }

  /**
   * Spreads a mass that lies at that index, and returns the number of places that it has reached.
   */
  int addTo(double[] target, long index, double mass) {
    int from = indexAbove(-index - 1);
    int to = indexAbove(target.length - index - 1);
    int offset = (int) (index + first);
    for (int i = from; i < to; i++) {
      target[offset + i] += mass * masses[i];
    }
    return Math.max(0, to - from);
  }

  /** The mean of the lesser of the count and that limit. */
  double meanUpTo(long limit) {
    double mean = 0;
    for (int i = 0; i < masses.length; i++) {
      mean += masses[i] * (double) Math.min(first + i, limit);
    }
    return mean;
  }
}
