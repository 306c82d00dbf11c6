package io.github.flinksprt.internal.boost;

/**
 * Caches the boosts of one law by the distances to both thresholds, {@code (up, down)}. Each cell
 * is solved at its far corner.
 *
 * <p>With the boosts held, less room on either side caps or zeroes more of each factor, so the
 * corner's boosts are valid in the whole cell while {@code hi >= lo}. A corner that decides at once
 * lends its cut instead. A cell is at most 1/64 of the room wide, which gives away about a
 * hundredth of the gain of boosting.
 *
 * <p>Mostly one threshold is out of a step's reach, and its distance makes no difference (but see
 * {@link LastStepTable}). For that case each side has one more cell, which spans the whole grid. So
 * most steps read from two strips that are quick to fill and stay in the cache.
 */
final class PairTable implements Boundary {
  private static final int BITS = 6;

  /** In place of the inverse boost: the entry holds a cut, and this observation decides. */
  private static final double DECIDES = -1;

  private final Boundary exact;
  private final double reachUp;
  private final double reachDown;
  private final double[] anyUp = Grid.unsolved(Grid.OCTAVES << (BITS + 1));
  private final double[] anyDown = Grid.unsolved(Grid.OCTAVES << (BITS + 1));
  private final double[][] tiles = new double[Grid.OCTAVES * Grid.OCTAVES][];

  PairTable(Boundary exact, Law law) {
    this.exact = exact;
    this.reachUp = law.reach();
    this.reachDown = reachDown(law);
  }

  /** The mirror of {@link Law#reach}, to within a few percent. */
  private static double reachDown(Law law) {
    double reach = Grid.SMALLEST;
    while (reach < Grid.LARGEST && !(law.above(-reach) >= 1 - 1e-9)) {
      reach *= 1.03;
    }
    return reach;
  }

  @Override
  public void cut(Law law, double up, double down, Cuts cuts) {
    if (!Grid.covers(up) || !Grid.covers(down)) {
      exact.cut(law, up, down, cuts);
      return;
    }
    // The one-dimensional table serves only if the far threshold is still out of reach after the
    // boost. Otherwise the two-dimensional table gives a larger boost.
    if (up >= reachUp) {
      int at = 2 * Grid.index(down, BITS);
      if (Double.isNaN(anyUp[at])) {
        solve(law, Grid.LARGEST, Grid.end(down, BITS), anyUp, at, cuts);
      }
      if (read(anyUp, at, up, down, cuts) && cuts.hi >= reachUp) {
        return;
      }
    } else if (down >= reachDown) {
      int at = 2 * Grid.index(up, BITS);
      if (Double.isNaN(anyDown[at])) {
        solve(law, Grid.end(up, BITS), Grid.LARGEST, anyDown, at, cuts);
      }
      if (read(anyDown, at, up, down, cuts) && -cuts.lo >= reachDown) {
        return;
      }
    }
    cutNearBoth(law, up, down, cuts);
  }

  private void cutNearBoth(Law law, double up, double down, Cuts cuts) {
    int index = Grid.octave(up) * Grid.OCTAVES + Grid.octave(down);
    if (tiles[index] == null) {
      tiles[index] = Grid.unsolved(2 << (2 * BITS));
    }
    double[] tile = tiles[index];
    int at = 2 * ((Grid.cell(up, BITS) << BITS) + Grid.cell(down, BITS));
    if (Double.isNaN(tile[at])) {
      solve(law, Grid.end(up, BITS), Grid.end(down, BITS), tile, at, cuts);
    }
    if (!read(tile, at, up, down, cuts)) {
      exact.cut(law, up, down, cuts);
    }
  }

  /** Writes the cuts that an entry gives, and tells whether they are valid. */
  private static boolean read(double[] tile, int at, double up, double down, Cuts cuts) {
    if (tile[at + 1] == DECIDES) {
      double cut = Math.min(up, tile[at]);
      cuts.set(cut, cut);
    } else {
      cuts.set(up - tile[at], tile[at + 1] - down);
    }
    return cuts.hi >= cuts.lo;
  }

  private void solve(Law law, double up, double down, double[] tile, int at, Cuts cuts) {
    exact.cut(law, up, down, cuts);
    boolean decides = cuts.hi <= cuts.lo;
    tile[at] = decides ? cuts.hi : distance(up, cuts.hi);
    tile[at + 1] = decides ? DECIDES : distance(down, -cuts.lo);
  }

  /** {@code room - cut}, rounded so that subtracting it again cannot pass an atom on the cut. */
  private static double distance(double room, double cut) {
    double distance = room - cut;
    return room - distance > cut ? distance + Math.ulp(Math.max(room, distance)) : distance;
  }
}
