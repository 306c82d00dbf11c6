package io.github.flinksprt.internal.kernel;

/**
 * Estimates how many observations ago a change began, from a score that is positive where an
 * observation speaks for the change.
 *
 * <p>It runs two CUSUMs, each of which starts again when its sum falls to zero. The second takes a
 * toll on each score, so it holds only the steep end of the first. The change is dated to the
 * shortest stretch that holds most of the first one's sum: the last observation, or one of the two.
 */
public final class Onset {
  public static final int CELLS = 5;

  private static final int SUM = 0;
  private static final int LENGTH = 1;
  private static final int STEEP_SUM = 2;
  private static final int STEEP_LENGTH = 3;
  private static final int LAST_SCORE = 4;

  private static final double MOST = 0.7;

  private final int at;
  private final double toll;
  private final double steepToll;

  /** An estimator whose two sums take these tolls on each score. */
  public Onset(int first, double toll, double steepToll) {
    this.at = first;
    this.toll = toll;
    this.steepToll = steepToll;
  }

  void assume(double[] cells, double sum) {
    cells[at + SUM] = Math.max(0, sum);
  }

  public void add(double[] cells, double score) {
    cells[at + LAST_SCORE] = score;
    extend(cells, at + SUM, at + LENGTH, score - toll);
    extend(cells, at + STEEP_SUM, at + STEEP_LENGTH, score - steepToll);
  }

  private static void extend(double[] cells, int sum, int length, double gain) {
    double next = cells[sum] + gain;
    cells[sum] = next > 0 ? next : 0;
    cells[length] = next > 0 ? cells[length] + 1 : 0;
  }

  /**
   * Whether any stretch that ends with the last observation speaks for the change, beyond rounding.
   */
  boolean hasEvidence(double[] cells) {
    return cells[at + SUM] > 1e-9;
  }

  /** Whether the last observation began the gentle or the steep stretch, or lies outside it. */
  boolean isStart(double[] cells, boolean steep) {
    return cells[at + (steep ? STEEP_LENGTH : LENGTH)] <= 1;
  }

  /** 0 if the change began with the last observation. */
  public long since(double[] cells) {
    double most = MOST * cells[at + SUM];
    double steep = cells[at + STEEP_SUM] + (steepToll - toll) * cells[at + STEEP_LENGTH];
    double length =
        cells[at + LAST_SCORE] - toll >= most
            ? 1
            : steep >= most ? cells[at + STEEP_LENGTH] : cells[at + LENGTH];
    return (long) Math.max(0, length - 1);
  }
}
