package io.github.flinksprt.monitors.assumptions;

import java.util.Arrays;
import org.apache.commons.math3.stat.ranking.NaNStrategy;
import org.apache.commons.math3.stat.ranking.NaturalRanking;

/** Replaces values by their ranks, so that a few wild ones cannot decide a check. */
final class Ranks {
  private Ranks() {}

  /** The ranks of a stretch of values, less their mean. Ties share a rank. */
  static double[] centred(double[] values, int from, int to) {
    double[] ranks =
        new NaturalRanking(NaNStrategy.MAXIMAL).rank(Arrays.copyOfRange(values, from, to));
    Arrays.setAll(ranks, i -> ranks[i] - (ranks.length + 1) / 2.0);
    return ranks;
  }
}
