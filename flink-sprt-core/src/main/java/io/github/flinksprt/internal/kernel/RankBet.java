package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.internal.Hashes;
import io.github.flinksprt.internal.boost.Law;
import org.jspecify.annotations.Nullable;

/** Feeds the conformal p-values of a stream to a bet on p-values. */
public final class RankBet implements Bet {
  // The streams of random draws.
  private static final int TIE = 0;
  private static final int THETA = 1;

  /**
   * Half the running mean that scores are measured from. Halves cannot overflow when subtracted.
   */
  private static final int HALF_LEVEL = 0;

  /** How many values that mean holds, up to its memory. */
  private static final int REMEMBERED = 1;

  /** The only score since the ranks began; infinity before the first, NaN once they differ. */
  private static final int ONLY_SCORE = 2;

  private static final int SKETCH = 3;

  private final PValueBet inner;
  private final int memory;
  private final boolean outliers;
  private final Result.@Nullable Direction only;
  private final boolean mirrored;
  private RankSketch sketch = new RankSketch(0);
  private int at;

  /** The running mean that the last score was measured from. */
  private double lastLevel;

  /**
   * Wraps a bet.
   *
   * @param memory how many values the running mean that scores are measured from spans: 0 to score
   *     the values themselves, and 1 to score their steps
   * @param outliers whether it seeks outliers. The ranks then outlive a run; otherwise the new
   *     level is the new normal
   * @param only the one direction to report, or null
   */
  public RankBet(PValueBet inner, int memory, boolean outliers, Result.@Nullable Direction only) {
    this.inner = inner;
    this.memory = memory;
    this.outliers = outliers;
    this.only = only;
    this.mirrored = only == Result.Direction.DOWN && inner instanceof PowerBet;
  }

  @Override
  public int place(int first) {
    at = inner.place(first);
    sketch = new RankSketch(at + SKETCH);
    return at + SKETCH + RankSketch.CELLS;
  }

  @Override
  public void start(double[] cells) {
    cells[at + HALF_LEVEL] = 0;
    cells[at + REMEMBERED] = 0;
    inner.start(cells);
    forgetRanks(cells);
  }

  @Override
  public void restart(double[] cells) {
    inner.start(cells);
    if (!outliers) {
      forgetRanks(cells);
    }
  }

  private void forgetRanks(double[] cells) {
    cells[at + ONLY_SCORE] = Double.POSITIVE_INFINITY;
    sketch.clear(cells);
  }

  @Override
  public @Nullable String problem(Observation observation) {
    return Family.GAUSSIAN.valueProblem(observation.value());
  }

  @Override
  public @Nullable Law fixedLaw() {
    return inner.fixedLaw();
  }

  @Override
  public double ceiling(double[] cells) {
    return inner.ceiling(cells);
  }

  @Override
  public Law law(double[] cells, Observation observation) {
    return inner.law(cells, observation);
  }

  @Override
  public double logFactor(double[] cells, Observation observation, long entropy) {
    return Math.log(factor(cells, observation, entropy));
  }

  @Override
  public double factor(double[] cells, Observation observation, long entropy) {
    double theta = Hashes.uniform(entropy, THETA);
    double score = observation.value();
    if (memory > 0) {
      boolean first = cells[at + REMEMBERED] == 0;
      lastLevel = first ? score : 2 * cells[at + HALF_LEVEL];
      score = deviation(cells, score / 2);
      if (first) {
        // The first value has no score. It gets a uniform p-value, whose law the booster has
        // assumed.
        return inner.settle(cells, theta);
      }
    }
    double sole = cells[at + ONLY_SCORE];
    cells[at + ONLY_SCORE] = sole == score || sole == Double.POSITIVE_INFINITY ? score : Double.NaN;
    double share = sketch.add(cells, score, Hashes.uniform(entropy, TIE), theta);
    return inner.settle(cells, mirrored ? share : 1 - share);
  }

  private double deviation(double[] cells, double half) {
    double deviation = half - cells[at + HALF_LEVEL];
    double remembered = Math.min(memory, cells[at + REMEMBERED] + 1);
    cells[at + REMEMBERED] = remembered;
    cells[at + HALF_LEVEL] =
        remembered == 1 ? half : cells[at + HALF_LEVEL] + deviation / remembered;
    return deviation;
  }

  @Override
  public void dilute(double[] cells, double share) {
    inner.dilute(cells, share);
  }

  /** While all scores are equal, the evidence is made of tie-breaks alone. */
  @Override
  public boolean muted(double[] cells) {
    return !Double.isNaN(cells[at + ONLY_SCORE]);
  }

  @Override
  public void describe(double[] cells, long n, ResultFields fields) {
    fields.direction = mirrored ? only : inner.direction(cells);
  }

  @Override
  public Result.@Nullable Direction onlyDirection() {
    return only;
  }

  @Override
  public boolean seeksOutliers() {
    return outliers;
  }

  /** The forecast that a residual was taken from, or 0. */
  private static double forecast(Observation observation) {
    return Double.isFinite(observation.h0()) ? observation.h0() : 0;
  }

  @Override
  public double reportedValue(Observation observation) {
    return forecast(observation) + observation.value();
  }

  @Override
  public double baseline(Observation observation) {
    return forecast(observation) + lastLevel;
  }

  /**
   * The median score. Among tied scores that may be the alarming one itself, and then the mean says
   * more.
   */
  @Override
  public double centre(double[] cells, double distance) {
    double unit = memory > 0 ? 2 : 1;
    double median = unit * sketch.median(cells);
    return median != distance ? median : unit * sketch.mean(cells);
  }
}
