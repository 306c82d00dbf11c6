package io.github.flinksprt.internal.boost;

/**
 * Finds the states of a test with both error levels in which this observation can be the last. That
 * is the greatest solution where it exists, and it depends on both rooms however far one threshold
 * is, so the strips of a {@link PairTable} would miss it.
 *
 * <p>For each cell of {@code up} it keeps the lowest cut that keeps alpha at the cell's far end,
 * and the most room {@code down} at which that cut keeps beta too.
 */
final class LastStepTable implements Boundary {
  private static final int BITS = 6;

  private final RatioLaw law;
  private final Boundary otherwise;
  private final double[] entries = Grid.unsolved(Grid.OCTAVES << (BITS + 1));

  LastStepTable(RatioLaw law, Boundary otherwise) {
    this.law = law;
    this.otherwise = otherwise;
  }

  @Override
  public void cut(Law same, double up, double down, Cuts cuts) {
    if (Grid.covers(up)) {
      int at = 2 * Grid.index(up, BITS);
      if (Double.isNaN(entries[at])) {
        solve(Grid.end(up, BITS), at);
      }
      if (down <= entries[at + 1]) {
        // A cut at up is the unboosted one, and keeps alpha by Markov's inequality.
        double cut = Math.min(up, entries[at]);
        cuts.set(cut, cut);
        return;
      }
    }
    otherwise.cut(same, up, down, cuts);
  }

  private void solve(double up, int at) {
    double cut = Booster.lowestCut(law, up, up);
    entries[at] = cut;
    // Beyond the limit, a chance that has underflowed could matter.
    entries[at + 1] = Math.min(Booster.LIMIT, -Math.log(law.inverse().above(-cut)));
  }
}
