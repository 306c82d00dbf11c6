package io.github.flinksprt.internal.boost;

/**
 * The boosts of one law against {@code (up, down)}, each cell solved at its far corner.
 *
 * <p>With the boosts held, less room on either side caps or zeroes more of each factor, so the
 * corner's boosts are valid in the whole cell while {@code hi >= lo}. A corner that decides at once
 * lends its cut instead. A cell is at most 1/64 of the room wide, which gives away about a
 * hundredth of the gain of boosting.
 */
final class PairTable implements Boundary {
  private static final int BITS = 6;

  /** In place of the inverse boost: the entry holds a cut, and this observation decides. */
  private static final double DECIDES = -1;

  private final Boundary exact;
  private final double[][] tiles = new double[Grid.OCTAVES * Grid.OCTAVES][];

  PairTable(Boundary exact) {
    this.exact = exact;
  }

  @Override
  public void cut(Law law, double up, double down, Cuts cuts) {
    if (!Grid.covers(up) || !Grid.covers(down)) {
      exact.cut(law, up, down, cuts);
      return;
    }
    int index = Grid.octave(up) * Grid.OCTAVES + Grid.octave(down);
    int at = 2 * ((Grid.cell(up, BITS) << BITS) + Grid.cell(down, BITS));
    double[] tile = tiles[index];
    if (tile == null || Double.isNaN(tile[at])) {
      tile = fill(law, Grid.end(up, BITS), Grid.end(down, BITS), index, at, cuts);
    }
    if (tile[at + 1] == DECIDES) {
      double cut = Math.min(up, tile[at]);
      cuts.set(cut, cut);
      return;
    }
    cuts.set(up - tile[at], tile[at + 1] - down);
    if (cuts.hi < cuts.lo) {
      exact.cut(law, up, down, cuts);
    }
  }

  private double[] fill(Law law, double up, double down, int index, int at, Cuts cuts) {
    if (tiles[index] == null) {
      tiles[index] = Grid.unsolved(2 << (2 * BITS));
    }
    double[] tile = tiles[index];
    exact.cut(law, up, down, cuts);
    boolean decides = cuts.hi <= cuts.lo;
    tile[at] = decides ? cuts.hi : distance(up, cuts.hi);
    tile[at + 1] = decides ? DECIDES : distance(down, -cuts.lo);
    return tile;
  }

  /** {@code room - cut}, rounded so that subtracting it again cannot pass an atom on the cut. */
  private static double distance(double room, double cut) {
    double distance = room - cut;
    return room - distance > cut ? distance + Math.ulp(Math.max(room, distance)) : distance;
  }
}
