package io.github.flinksprt.internal.boost;

/**
 * Caches the boosts of one law for a test without futility: {@code log b} against {@code up}, as
 * straight pieces that never lie above the truth.
 *
 * <p>For any cut {@code h}, {@code min(bL, e^up)} is at most {@code bL} below {@code h} and {@code
 * e^up} above it. So {@code log(1 - e^up above(h)) - log between(-∞, h)} is a valid {@code log b}
 * at every {@code up}. That is concave in {@code up}, so its chord is valid too. Each cell takes
 * the chord for the cut that is best at its middle, which loses only in the second order.
 */
public final class PowerOneTable implements Boundary {
  private static final int BITS = 12;

  private final Booster booster;
  private final Law law;
  private final double reach;
  private final double[][] octaves = new double[Grid.OCTAVES][];

  public PowerOneTable(Booster booster, Law law) {
    this.booster = booster;
    this.law = law;
    this.reach = law.reach();
  }

  @Override
  public void cut(Law same, double up, double down, Cuts cuts) {
    cuts.set(up - logBoost(up), Double.NEGATIVE_INFINITY);
  }

  public double logBoost(double up) {
    if (up >= reach) {
      return 0;
    }

    int index = Grid.octave(up);
    double[] octave = index >= 0 && index < octaves.length ? octaves[index] : null;
    if (octave != null) {
      int at = 2 * Grid.cell(up, BITS);
      double logB = octave[at] + octave[at + 1] * up;
      if (logB >= 0) {
        return logB;
      }
    }
    return miss(up);
  }

  /** Off the grid, in a cell that is not yet solved, or where its chord has fallen below zero. */
  private double miss(double up) {
    if (!Grid.covers(up)) {
      return booster.powerOne(law, up);
    }
    int index = Grid.octave(up);
    if (octaves[index] == null) {
      octaves[index] = Grid.unsolved(2 << BITS);
    }
    double[] octave = octaves[index];
    int at = 2 * Grid.cell(up, BITS);
    if (Double.isNaN(octave[at])) {
      fill(up, octave, at);
    }
    return Math.max(0, octave[at] + octave[at + 1] * up);
  }

  private void fill(double up, double[] octave, int at) {
    double start = Grid.start(up, BITS);
    double end = Grid.end(up, BITS);
    double middle = (start + end) / 2;
    double cut = middle - booster.powerOne(law, middle);
    double above = law.above(cut);
    double below = law.between(Double.NEGATIVE_INFINITY, cut);
    double first = Math.log((1 - Math.exp(start) * above) / below);
    double last = Math.log((1 - Math.exp(end) * above) / below);
    boolean usable = first <= Booster.LIMIT && Double.isFinite(last);
    // The boost falls as the room grows, so the value at the far end serves the whole cell.
    double slope = usable ? (last - first) / (end - start) : 0;
    octave[at] = usable ? first - slope * start : booster.powerOne(law, end);
    octave[at + 1] = slope;
  }
}
