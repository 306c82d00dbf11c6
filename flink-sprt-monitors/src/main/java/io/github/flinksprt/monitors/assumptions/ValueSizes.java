package io.github.flinksprt.monitors.assumptions;

import io.github.flinksprt.internal.EvaluatorInternals;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Counts values that are not 0 by their size, to within 2%, and judges their tail. One thread may
 * add while another reads.
 */
public final class ValueSizes implements Serializable {
  private static final long serialVersionUID = 1;

  /** A bin is a double's exponent, and the first six bits after it. */
  private static final int DROPPED_BITS = 46;

  /** The share of a lift that the suggested cap lets through. */
  private static final double SUGGESTED = 0.97;

  /** Shares of the values that an experiment may well decide without having seen. */
  private static final double[] RARE = {0.01, 0.02, 0.03};

  private static final int FEWEST = 100;

  /** A heavy tail has this share of the sum beyond what the bets allow for. */
  private static final double HEAVY = 0.02;

  private final Map<Integer, Long> counts = new ConcurrentHashMap<>();

  /** A bin holds its upper end, so that a round number stays itself. */
  public void add(double value) {
    if (value != 0) {
      counts.merge(
          (int) ((Double.doubleToLongBits(Math.abs(value)) - 1) >>> DROPPED_BITS), 1L, Long::sum);
    }
  }

  public void addAll(ValueSizes others) {
    others.counts.forEach((bin, count) -> counts.merge(bin, count, Long::sum));
  }

  /** By the upper end of each bin, how many values it has. */
  private NavigableMap<Double, Long> sorted() {
    NavigableMap<Double, Long> sorted = new TreeMap<>();
    counts.forEach(
        (bin, count) -> sorted.put(Double.longBitsToDouble((bin + 1L) << DROPPED_BITS), count));
    return sorted;
  }

  /** There must be a value. */
  public double largest() {
    return sorted().lastKey();
  }

  /** Whether the rare values lie far beyond what the bets would allow for, given all the others. */
  public boolean hasHeavyTail() {
    NavigableMap<Double, Long> sorted = sorted();
    return canJudge()
        && Arrays.stream(RARE)
            .anyMatch(rare -> isHeavy(sorted, Math.floor((1 - rare) * (double) count())));
  }

  /** Whether there are enough values to judge their tail. */
  public boolean canJudge() {
    return count() >= FEWEST;
  }

  private long count() {
    return counts.values().stream().mapToLong(count -> count).sum();
  }

  private static boolean isHeavy(NavigableMap<Double, Long> sorted, double ordinary) {
    double left = ordinary;
    double sum = 0;
    double squares = 0;
    for (Map.Entry<Double, Long> bin : sorted.entrySet()) {
      double taken = Math.min(left, (double) bin.getValue());
      sum += taken * bin.getKey();
      squares += taken * bin.getKey() * bin.getKey();
      left -= taken;
    }
    double allowed = EvaluatorInternals.UNSEEN_TIMES * squares / sum;
    return sumBeyond(sorted, allowed) > HEAVY * sumBeyond(sorted, 0);
  }

  private static double sumBeyond(Map<Double, Long> sorted, double size) {
    return sorted.entrySet().stream()
        .mapToDouble(bin -> Math.max(0, bin.getKey() - size) * (double) bin.getValue())
        .sum();
  }

  /**
   * The least number of two digits under which the capped mean still shows nearly all of a lift
   * that scales every value. There must be a value.
   */
  public double suggestedCap() {
    NavigableMap<Double, Long> sorted = sorted();
    double above = (double) count();
    double below = 0;
    double cap = 0;
    for (Map.Entry<Double, Long> bin : sorted.entrySet()) {
      cap = bin.getKey();
      below += cap * (double) bin.getValue();
      above -= (double) bin.getValue();
      if (below >= SUGGESTED * (below + above * cap)) {
        break;
      }
    }
    // Values that sit on the cap could not rise.
    return new BigDecimal(cap * 1.001, new MathContext(2, RoundingMode.UP)).doubleValue();
  }
}
