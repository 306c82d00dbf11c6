package io.github.flinksprt.internal.anomaly;

/** Updates an exponentially weighted mean that is kept in one cell. */
final class RunningMean {
  private RunningMean() {}

  /** Moves the mean by {@code 1/span} of its distance to {@code x}. */
  static void add(double[] cells, int cell, double x, double span) {
    double distance = x - cells[cell];
    // A mean that decays towards zero would end among the subnormal numbers, which are slow.
    cells[cell] = Math.abs(distance) < 1e-305 ? x : cells[cell] + distance / span;
  }
}
