package io.github.flinksprt.flink.internal.prepare;

import com.tdunning.math.stats.Centroid;
import com.tdunning.math.stats.MergingDigest;
import java.util.Arrays;
import java.util.Collection;

/**
 * Keeps the values of one period in bounded memory, at the end of an array: the centroids of a
 * t-digest, and then the values that have not yet been merged into it. Frozen: the array is stored.
 *
 * <p>The digest is built anew for each merge. So a result depends on the values and their order
 * alone, and not on when state was saved.
 */
final class PercentileSketch {
  private static final int CENTROIDS = 0;
  private static final int UNMERGED = 1;

  /** The mean and the weight of each centroid, in turn. */
  private static final int DATA = 2;

  private static final int MOST_UNMERGED = 256;
  private static final double COMPRESSION = 200;

  private final int at;

  PercentileSketch(int first) {
    at = first;
  }

  /** The length of an array that holds no value yet. */
  int emptyEnd() {
    return at + DATA;
  }

  private int firstUnmerged(double[] cells) {
    return at + DATA + 2 * (int) cells[at + CENTROIDS];
  }

  /** The result is the same array, or another in its place. */
  double[] add(double[] cells, double value) {
    double[] grown = cells[at + UNMERGED] == MOST_UNMERGED ? merged(cells) : cells;
    int unmerged = (int) grown[at + UNMERGED];
    int place = firstUnmerged(grown) + unmerged;
    if (place == grown.length) {
      grown = Arrays.copyOf(grown, place + Math.max(4, unmerged));
    }
    grown[place] = value;
    grown[at + UNMERGED]++;
    return grown;
  }

  private double[] merged(double[] cells) {
    Collection<Centroid> centroids = digest(cells).centroids();
    double[] merged = Arrays.copyOf(cells, at + DATA + 2 * centroids.size());
    merged[at + CENTROIDS] = centroids.size();
    merged[at + UNMERGED] = 0;
    int place = at + DATA;
    for (Centroid centroid : centroids) {
      merged[place++] = centroid.mean();
      merged[place++] = centroid.count();
    }
    return merged;
  }

  private MergingDigest digest(double[] cells) {
    MergingDigest digest = new MergingDigest(COMPRESSION);
    int first = firstUnmerged(cells);
    for (int place = at + DATA; place < first; place += 2) {
      digest.add(cells[place], (int) cells[place + 1]);
    }
    for (int place = first; place < first + cells[at + UNMERGED]; place++) {
      digest.add(cells[place]);
    }
    return digest;
  }

  /** Until the first merge it is exact, with a straight line between neighbouring values. */
  double quantile(double[] cells, double share) {
    if (cells[at + CENTROIDS] > 0) {
      return digest(cells).quantile(share);
    }
    double[] values = Arrays.copyOfRange(cells, at + DATA, at + DATA + (int) cells[at + UNMERGED]);
    Arrays.sort(values);
    double place = share * (values.length - 1);
    double low = values[(int) place];
    double high = values[(int) Math.ceil(place)];
    return low == high ? low : low * (1 - place % 1) + high * (place % 1);
  }
}
