package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.internal.boost.Booster;
import io.github.flinksprt.internal.boost.Boundary;
import io.github.flinksprt.internal.boost.Cuts;
import io.github.flinksprt.internal.boost.Law;

/**
 * A rule of the Shiryaev-Roberts type, which adds a fresh stake to the evidence before each factor,
 * so that the evidence does not decay while nothing happens. The capital is kept as a share of the
 * threshold.
 */
public abstract class StakingRule implements Rule {
  private static final int CAPITAL = 0;

  private final Boundary boundary;
  private final boolean boosted;
  private final Cuts cuts = new Cuts();
  int at;
  private double lastFactor;

  private StakingRule(Booster booster, Bet bet, boolean boosted) {
    this.boundary = Boundary.powerOne(booster, bet.fixedLaw());
    this.boosted = boosted;
  }

  /**
   * Shiryaev-Roberts, {@code R ← (R + 1) L}, with an alarm at {@code R >= every}. Since {@code R -
   * n} is a supermartingale, false alarms are at least {@code every} apart on average; boosting
   * makes it nearly a martingale without overshoot, and so the bound nearly exact.
   */
  public static Rule falseAlarmEvery(double every, Booster booster, Bet bet, boolean boosted) {
    return new ShiryaevRoberts(every, booster, bet, boosted);
  }

  /**
   * Stakes that sum to 1 over all time. The capital plus the stakes not yet spent is a test
   * supermartingale, so the chance of ever rejecting is at most {@code alpha}.
   */
  public static Rule lifetime(double alpha, Booster booster, Bet bet, boolean boosted) {
    return new Lifetime(alpha, booster, bet, boosted);
  }

  /** Adds the stake, bets everything, and tells whether the capital has reached the target. */
  final boolean play(
      double[] cells, double stake, double target, Bet bet, Observation observation, long entropy) {
    double capital = cells[at + CAPITAL] + stake;

    bet.dilute(cells, stake / capital);
    if (!(capital * bet.ceiling(cells) <= target)) {
      Law law = bet.law(cells, observation);
      double up = Math.log(target / capital);
      if (boosted && !(up >= law.reach())) {
        return playBoosted(cells, up, target, law, bet, observation, entropy);
      }
    }
    lastFactor = bet.factor(cells, observation, entropy);
    double after = capital * lastFactor;
    cells[at + CAPITAL] = after >= target && boosted ? target : after;
    return after >= target;
  }

  @Override
  public final double lastFactor() {
    return lastFactor;
  }

  private boolean playBoosted(
      double[] cells,
      double up,
      double target,
      Law law,
      Bet bet,
      Observation observation,
      long entropy) {
    if (up > 0) {
      boundary.cut(law, up, Double.POSITIVE_INFINITY, cuts);
    } else {
      cuts.hi = Double.NEGATIVE_INFINITY;
    }
    double logFactor = bet.logFactor(cells, observation, entropy);
    lastFactor = Math.exp(up > 0 ? logFactor + up - cuts.hi : logFactor);
    double excess = logFactor - cuts.hi;
    cells[at + CAPITAL] = excess >= 0 ? target : target * Math.exp(excess);
    return excess >= 0;
  }

  private static final class ShiryaevRoberts extends StakingRule {
    private static final int CELLS = 1;

    private final double every;
    private final double stake;

    ShiryaevRoberts(double every, Booster booster, Bet bet, boolean boosted) {
      super(booster, bet, boosted);
      this.every = every;
      this.stake = 1 / every;
    }

    @Override
    public int place(int first) {
      at = first;
      return first + CELLS;
    }

    @Override
    public void start(double[] cells) {
      cells[at + CAPITAL] = 0;
    }

    @Override
    public Result.Type step(double[] cells, Bet bet, Observation observation, long entropy) {
      return play(cells, stake, 1, bet, observation, entropy)
          ? Result.Type.ALARM
          : Result.Type.UNDECIDED;
    }

    @Override
    public void describe(double[] cells, ResultFields fields) {
      fields.statistic = cells[at + CAPITAL] * every;
    }
  }

  private static final class Lifetime extends StakingRule {
    private static final int STEPS = 1;
    private static final int PEAK = 2;
    private static final int CELLS = 3;

    private final double alpha;

    Lifetime(double alpha, Booster booster, Bet bet, boolean boosted) {
      super(booster, bet, boosted);
      this.alpha = alpha;
    }

    /** Falls slowly, so that the price of a late change grows only like 1.5 log t. */
    private double unspent(double steps) {
      return alpha / Math.sqrt(1 + steps / 100);
    }

    @Override
    public int place(int first) {
      at = first;
      return first + CELLS;
    }

    @Override
    public void start(double[] cells) {
      cells[at + CAPITAL] = 0;
      cells[at + STEPS] = 0;
      cells[at + PEAK] = alpha;
    }

    @Override
    public Result.Type step(double[] cells, Bet bet, Observation observation, long entropy) {
      double before = unspent(cells[at + STEPS]);
      cells[at + STEPS]++;
      double after = unspent(cells[at + STEPS]);
      boolean rejects = play(cells, before - after, 1 - after, bet, observation, entropy);
      cells[at + PEAK] = Math.max(cells[at + PEAK], cells[at + CAPITAL] + after);
      return rejects ? Result.Type.REJECT : Result.Type.UNDECIDED;
    }

    @Override
    public void describe(double[] cells, ResultFields fields) {
      fields.eValue = (cells[at + CAPITAL] + unspent(cells[at + STEPS])) / alpha;
      fields.logEValue = Math.log(fields.eValue);
      fields.pValue = alpha / cells[at + PEAK];
    }
  }
}
