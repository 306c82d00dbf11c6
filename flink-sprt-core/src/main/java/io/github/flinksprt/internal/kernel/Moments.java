package io.github.flinksprt.internal.kernel;

/** The running count, mean and spread of one arm's values, by Welford's update. */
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
    cells[at + COUNT]++;
    double step = x - cells[at + MEAN];
    cells[at + MEAN] += step / cells[at + COUNT];
    cells[at + SQUARES] += step * (x - cells[at + MEAN]);
    cells[at + NONZERO] += Math.abs(Math.signum(x));
  }

  double count(double[] cells) {
    return cells[at + COUNT];
  }

  double mean(double[] cells) {
    return cells[at + MEAN];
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
