package io.github.flinksprt.internal.experiment;

/**
 * The running count, mean and spread of some values, by Welford's update. It multiplies by the
 * reciprocal of the count, which the processor can have ready before the value.
 */
final class Moments {
  static final int CELLS = 4;

  private static final int COUNT = 0;
  private static final int MEAN = 1;
  private static final int SQUARES = 2;
  private static final int NONZERO = 3;

  private final int at;

  Moments(int first) {
    at = first;
  }

  void add(double[] cells, double x) {
    double count = cells[at + COUNT] + 1;
    double weight = 1 / count;
    double step = x - cells[at + MEAN];
    cells[at + COUNT] = count;
    cells[at + MEAN] += step * weight;
    cells[at + SQUARES] += step * step * (1 - weight);
    cells[at + NONZERO] += Math.abs(Math.signum(x));
  }

  /** Adds {@code count} values, of which so many are 1 and the rest 0, to others of that kind. */
  void addCoins(double[] cells, double ones, double count) {
    double all = cells[at + COUNT] += count;
    double hits = cells[at + NONZERO] += ones;
    cells[at + MEAN] = all == 0 ? 0 : hits / all;
    cells[at + SQUARES] = hits * (1 - cells[at + MEAN]);
  }

  double count(double[] cells) {
    return cells[at + COUNT];
  }

  double mean(double[] cells) {
    return cells[at + MEAN];
  }

  double variance(double[] cells) {
    return cells[at + SQUARES] * (1 / cells[at + COUNT]);
  }

  /** The sum of squared distances from {@code centre}. */
  double squaresAbout(double[] cells, double centre) {
    double offset = cells[at + MEAN] - centre;
    return cells[at + SQUARES] + cells[at + COUNT] * offset * offset;
  }

  double nonzero(double[] cells) {
    return cells[at + NONZERO];
  }
}
