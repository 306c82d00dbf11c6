package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.Hashes;
import io.github.flinksprt.internal.boost.Law;
import org.jspecify.annotations.Nullable;

/** Feeds the conformal p-values of a stream to a bet on p-values. */
public final class RankBet implements Bet {
  private static final int TIE = 0;
  private static final int THETA = 1;

  /** The last value, for scoring changes; NaN before the first. */
  private static final int PREVIOUS = 0;

  /** The only score since the ranks began; infinity before the first, NaN once they differ. */
  private static final int ONLY_SCORE = 1;

  private final PValueBet inner;
  private final boolean changes;
  private final boolean keepsRanks;
  private RankSketch sketch = new RankSketch(0);
  private int at;

  /**
   * Wraps a bet.
   *
   * @param changes whether the score is the step from the last value, and not the value
   * @param keepsRanks whether the ranks outlive a run; if not, the new level is the new normal
   */
  public RankBet(PValueBet inner, boolean changes, boolean keepsRanks) {
    this.inner = inner;
    this.changes = changes;
    this.keepsRanks = keepsRanks;
  }

  @Override
  public int place(int first) {
    at = inner.place(first);
    sketch = new RankSketch(at + 2);
    return at + 2 + RankSketch.CELLS;
  }

  @Override
  public void start(double[] cells) {
    cells[at + PREVIOUS] = Double.NaN;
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
    if (changes) {
      // Halves cannot overflow when subtracted, and rank the same.
      score = score / 2 - cells[at + PREVIOUS] / 2;
      cells[at + PREVIOUS] = observation.value();
      if (Double.isNaN(score)) {
        return inner.settle(cells, theta);
      }
    }
    double only = cells[at + ONLY_SCORE];
    cells[at + ONLY_SCORE] = only == score || only == Double.POSITIVE_INFINITY ? score : Double.NaN;
    double share = sketch.add(cells, score, Hashes.uniform(entropy, TIE), theta);
    return inner.settle(cells, 1 - share);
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
  public void describe(double[] cells, long n, Finding finding) {
    finding.direction = inner.direction(cells);
  }
}
