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
 * boosts exactly.
 *
 * <p>A bet's share of the capital is {@code SCALE} times its cell, plus {@code FRESH}. So a step
 * passes over the bets only once. It must run under a {@link StakingRule}, whose fresh stakes keep
 * every share from vanishing.
 */
public final class NormalScoreBet extends PValueBet {
  private static final int BINS = 32;
  private static final int SLICES = 1024;

  /** Places for bets. Spare ones have factors of zero; a loop of constant length is unrolled. */
  private static final int PLACES = 8;

  private static final int SCALE = 0;
  private static final int FRESH = 1;

  /** The sum of each bet's share times its largest factor. */
  private static final int CEILING = 2;

  private static final int FIRST_BET = 3;

  private final boolean widerIsShift;

  private final List<ScoreLaw> changes;
  private final int bets;
  private final double evenShare;
  private final double evenCeiling;

  /** {@code ends[i]} is the largest p-value of bin i. */
  private final double[] ends = new double[BINS];

  /** The first bin that each of the equal slices of [0, 1] reaches into. */
  private final byte[] firstBins = new byte[SLICES + 1];

  /** By bin, then bet. */
  private final double[] factorsByBin = new double[BINS * PLACES];

  private final double[] largest = new double[PLACES];
  private final double[] shares;
  private final MixtureLaw law;
  private int at;

  private record ScoreLaw(double shift, double scale) {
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

  /**
   * For lasting changes of level or spread, from slight to gross.
   *
   * @param widerIsShift whether a wider spread is reported as the likelier shift. A monitor of one
   *     direction needs that, or it would lose a large shift that it took for a spread.
   */
  public static NormalScoreBet drift(boolean widerIsShift) {
    return new NormalScoreBet(
        0.25,
        widerIsShift,
        List.of(
            new ScoreLaw(0.4, 1),
            new ScoreLaw(-0.4, 1),
            new ScoreLaw(1, 1),
            new ScoreLaw(-1, 1),
            new ScoreLaw(2.5, 1),
            new ScoreLaw(-2.5, 1),
            new ScoreLaw(0, 1.8),
            new ScoreLaw(0, 0.5)));
  }

  /**
   * For a few values far out in either tail. The outer bins start near 1 in 2,000, so that a new
   * extreme counts in full once a key has that many values.
   */
  public static NormalScoreBet spikes() {
    return new NormalScoreBet(
        0.22, false, List.of(new ScoreLaw(5, 1), new ScoreLaw(-5, 1), new ScoreLaw(0, 20)));
  }

  private NormalScoreBet(double binWidth, boolean widerIsShift, List<ScoreLaw> changes) {
    this.widerIsShift = widerIsShift;
    this.changes = changes;
    this.bets = changes.size();
    double[] chances = new double[BINS];
    double[][] factors = new double[bets][BINS];
    shares = new double[bets];
    for (int bin = 0; bin < BINS; bin++) {
      double to = bin == 0 ? Double.POSITIVE_INFINITY : (BINS / 2.0 - bin) * binWidth;
      double from = bin == BINS - 1 ? Double.NEGATIVE_INFINITY : (BINS / 2.0 - bin - 1) * binWidth;
      ends[bin] = GaussianLaw.upperTail(from);
      chances[bin] = ends[bin] - (bin == 0 ? 0 : ends[bin - 1]);
      for (int bet = 0; bet < changes.size(); bet++) {
        factors[bet][bin] = changes.get(bet).chance(from, to) / chances[bin];
        factorsByBin[bin * PLACES + bet] = factors[bet][bin];
      }
    }
    for (int slice = 1; slice <= SLICES; slice++) {
      firstBins[slice] = (byte) binOf((double) slice / SLICES, firstBins[slice - 1]);
    }
    law = new MixtureLaw(chances, factors);
    Arrays.setAll(largest, bet -> bet < bets ? law.largest(bet) : 0);
    evenShare = 1.0 / bets;
    evenCeiling = Arrays.stream(largest).sum() / bets;
  }

  private int binOf(double p, int first) {
    int bin = first;
    while (ends[bin] < p) {
      bin++;
    }
    return bin;
  }

  @Override
  public int place(int first) {
    at = first;
    return first + FIRST_BET + PLACES;
  }

  @Override
  public void start(double[] cells) {
    Arrays.fill(cells, at, at + FIRST_BET + PLACES, 0);
    dilute(cells, 1);
  }

  @Override
  public void dilute(double[] cells, double share) {
    double kept = 1 - share;
    cells[at + SCALE] *= kept;
    cells[at + FRESH] = kept * cells[at + FRESH] + share * evenShare;
    cells[at + CEILING] = kept * cells[at + CEILING] + share * evenCeiling;
  }

  @Override
  public double ceiling(double[] cells) {
    return cells[at + CEILING];
  }

  @Override
  public Law law(double[] cells, Observation observation) {
    for (int bet = 0; bet < bets; bet++) {
      shares[bet] = cells[at + SCALE] * cells[at + FIRST_BET + bet] + cells[at + FRESH];
    }
    return law.weigh(shares, 0);
  }

  @Override
  double settle(double[] cells, double p) {
    int row = PLACES * binOf(p, firstBins[(int) (p * SLICES)]);
    double scale = cells[at + SCALE];
    double fresh = cells[at + FRESH];
    double total = 0;
    double ceiling = 0;
    for (int bet = 0; bet < PLACES; bet++) {
      double capital = (scale * cells[at + FIRST_BET + bet] + fresh) * factorsByBin[row + bet];
      cells[at + FIRST_BET + bet] = capital;
      total += capital;
      ceiling += capital * largest[bet];
    }
    cells[at + SCALE] = 1 / total;
    cells[at + FRESH] = 0;
    cells[at + CEILING] = ceiling * cells[at + SCALE];
    return total;
  }

  @Override
  Result.Direction direction(double[] cells) {
    int leader = 0;
    for (int i = 1; i < bets; i++) {
      if (cells[at + FIRST_BET + i] > cells[at + FIRST_BET + leader]
          && !(widerIsShift && changes.get(i).scale > 1)) {
        leader = i;
      }
    }
    return changes.get(leader).direction();
  }
}
