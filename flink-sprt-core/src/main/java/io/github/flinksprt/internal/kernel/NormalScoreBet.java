package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.internal.boost.GaussianLaw;
import io.github.flinksprt.internal.boost.Law;
import io.github.flinksprt.internal.boost.MixtureLaw;
import java.util.Arrays;
import java.util.List;

/**
 * A mixture of bets that the normal score of the p-value has shifted or changed its scale. Each is
 * a step function over 32 bins of equal width in that score, so the mixture has a discrete law and
 * boosts exactly. The cells hold each bet's share of the capital.
 */
public final class NormalScoreBet extends PValueBet {
  private static final int BINS = 32;

  private final List<Change> changes;
  private final int bets;

  /** {@code ends[i]} is the largest p-value of bin i. */
  private final double[] ends = new double[BINS];

  private final MixtureLaw law;
  private int at;

  private record Change(double shift, double scale) {
    /** The chance that the score lies in (from, to], from the nearer tail. */
    double chance(double from, double to) {
      double a = (from - shift) / scale;
      double b = (to - shift) / scale;
      return a > 0
          ? GaussianLaw.upperTail(a) - GaussianLaw.upperTail(b)
          : GaussianLaw.upperTail(-b) - GaussianLaw.upperTail(-a);
    }

    Result.Direction direction() {
      return shift != 0
          ? Family.GAUSSIAN.direction(shift > 0)
          : Family.VARIANCE.direction(scale > 1);
    }
  }

  /** For lasting changes of level or spread, from slight to gross. */
  public static NormalScoreBet drift() {
    return new NormalScoreBet(
        0.25,
        List.of(
            new Change(0.4, 1),
            new Change(-0.4, 1),
            new Change(1, 1),
            new Change(-1, 1),
            new Change(2.5, 1),
            new Change(-2.5, 1),
            new Change(0, 1.8),
            new Change(0, 0.5)));
  }

  /**
   * For a few values far out in either tail. The outer bins start near 1 in 2,000, so that a new
   * extreme counts in full once a key has that many values.
   */
  public static NormalScoreBet spikes() {
    return new NormalScoreBet(
        0.22, List.of(new Change(5, 1), new Change(-5, 1), new Change(0, 20)));
  }

  private NormalScoreBet(double binWidth, List<Change> changes) {
    this.changes = changes;
    this.bets = changes.size();
    double[] chances = new double[BINS];
    double[][] factors = new double[changes.size()][BINS];
    for (int bin = 0; bin < BINS; bin++) {
      double to = bin == 0 ? Double.POSITIVE_INFINITY : (BINS / 2.0 - bin) * binWidth;
      double from = bin == BINS - 1 ? Double.NEGATIVE_INFINITY : (BINS / 2.0 - bin - 1) * binWidth;
      ends[bin] = GaussianLaw.upperTail(from);
      chances[bin] = ends[bin] - (bin == 0 ? 0 : ends[bin - 1]);
      for (int bet = 0; bet < changes.size(); bet++) {
        factors[bet][bin] = changes.get(bet).chance(from, to) / chances[bin];
      }
    }
    this.law = new MixtureLaw(chances, factors);
  }

  @Override
  public int place(int first) {
    at = first;
    return first + bets;
  }

  @Override
  public void start(double[] cells) {
    Arrays.fill(cells, at, at + bets, 1.0 / bets);
  }

  @Override
  public Law law(double[] cells, Observation observation) {
    return law.weigh(cells, at);
  }

  @Override
  double settle(double[] cells, double p) {
    int bin = 0;
    for (int step = BINS / 2; step > 0; step >>= 1) {
      // The sign bit replaces a branch that uniform p-values would make unpredictable.
      bin += step & (int) (Double.doubleToRawLongBits(ends[bin + step - 1] - p) >> 63);
    }
    return law.settle(bin, cells, at);
  }

  @Override
  public void dilute(double[] cells, double share) {
    double stake = share / bets;
    for (int i = at; i < at + bets; i++) {
      cells[i] = (1 - share) * cells[i] + stake;
    }
  }

  @Override
  Result.Direction direction(double[] cells) {
    int leader = 0;
    for (int i = 1; i < bets; i++) {
      if (cells[at + i] > cells[at + leader]) {
        leader = i;
      }
    }
    return changes.get(leader).direction();
  }
}
