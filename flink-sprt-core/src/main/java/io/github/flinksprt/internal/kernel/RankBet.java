package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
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
  private final boolean keepsRanks;
  private RankSketch sketch = new RankSketch(0);
  private int at;

  /**
   * Wraps a bet.
   *
   * @param memory how many values the running mean that scores are measured from spans: 0 to score
   *     the values themselves, and 1 to score their steps
   * @param keepsRanks whether the ranks outlive a run; if not, the new level is the new normal
   */
  public RankBet(PValueBet inner, int memory, boolean keepsRanks) {
    this.inner = inner;
    this.memory = memory;
    this.keepsRanks = keepsRanks;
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
    if (!keepsRanks) {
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
      score = deviation(cells, score / 2);
      if (first) {
        // The first value has no score. It gets a uniform p-value, whose law the booster has
        // assumed.
        return inner.settle(cells, theta);
      }
    }
    double only = cells[at + ONLY_SCORE];
    cells[at + ONLY_SCORE] = only == score || only == Double.POSITIVE_INFINITY ? score : Double.NaN;
    double share = sketch.add(cells, score, Hashes.uniform(entropy, TIE), theta);
    return inner.settle(cells, 1 - share);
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
    fields.direction = inner.direction(cells);
  }
}
