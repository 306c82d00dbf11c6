package io.github.flinksprt.internal.boost;

/**
 * The cuts of a boosted test that stops for futility at a fixed level. For a law that never changes
 * it keeps a table: a boost that is valid with the highest cap and the lowest floor of a cell is
 * valid in all of it.
 */
final class FixedLevelBoundary implements Boundary {
  private static final int BITS = 12;

  private final Booster booster;
  private final boolean tabulate;
  private final double gap;
  private final double[][] octaves = new double[Grid.OCTAVES][];

  FixedLevelBoundary(Booster booster, boolean tabulate, double gap) {
    this.booster = booster;
    this.tabulate = tabulate;
    this.gap = gap;
  }

  @Override
  public void cut(Law law, double up, double down, Cuts cuts) {
    double logB =
        tabulate && Grid.covers(up) ? lookUp(law, up) : booster.withFloor(law, up, up - gap);
    cuts.set(up - logB, up - gap - logB);
  }

  private double lookUp(Law law, double up) {
    int index = Grid.octave(up);
    if (octaves[index] == null) {
      octaves[index] = Grid.unsolved(1 << BITS);
    }
    double[] octave = octaves[index];
    int at = Grid.cell(up, BITS);
    if (Double.isNaN(octave[at])) {
      octave[at] = booster.withFloor(law, Grid.end(up, BITS), Grid.start(up, BITS) - gap);
    }
    return octave[at];
  }
}
