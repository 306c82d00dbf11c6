package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.internal.Hashes;
import io.github.flinksprt.internal.boost.Booster;
import io.github.flinksprt.internal.boost.Boundary;
import io.github.flinksprt.internal.boost.Cuts;
import io.github.flinksprt.internal.boost.Law;

/**
 * A supermartingale that starts at 1 and runs until it reaches a threshold. It is kept as the room
 * left on each side, in logs.
 */
public final class ThresholdRule implements Rule {
  private static final int UP = 0;
  private static final int LEAST_UP = 1;
  private static final int DOWN = 2;
  private static final int CELLS = 3;

  /** The stream of random draws that {@code randomize} uses. */
  private static final int RANDOMIZED_STOP = 2;

  private final Boundary boundary;
  private final boolean boosted;
  private final boolean randomize;
  private final double level;
  private final double firstUp;
  private final double firstDown;
  private final Cuts cuts = new Cuts();
  private int at;

  /**
   * A rule that rejects at {@code 1/level}.
   *
   * @param floor the futility threshold, or 0 for none
   * @param boosted whether the factors are truncated at both thresholds
   * @param randomize whether a futility stop spends what boosting left over on a chance to reject
   */
  public ThresholdRule(
      Boundary boundary, double level, double floor, boolean boosted, boolean randomize) {
    this.boundary = boundary;
    this.boosted = boosted;
    this.randomize = randomize;
    this.level = level;
    this.firstUp = -Math.log(level);
    this.firstDown = -Math.log(floor);
  }

  /** A rule without futility for a law that may change. */
  public static ThresholdRule powerOne(Booster booster, double level, boolean boosted) {
    return new ThresholdRule(
        boosted ? Boundary.powerOne(booster, null) : Boundary.plain(), level, 0, boosted, false);
  }

  @Override
  public int place(int first) {
    at = first;
    return first + CELLS;
  }

  @Override
  public void start(double[] cells) {
    cells[at + UP] = firstUp;
    cells[at + LEAST_UP] = firstUp;
    cells[at + DOWN] = firstDown;
  }

  @Override
  public Result.Type step(double[] cells, Bet bet, Observation observation, long entropy) {
    Law law = bet.law(cells, observation);
    boundary.cut(law, cells[at + UP], cells[at + DOWN], cuts);
    double logFactor = bet.logFactor(cells, observation, entropy);
    if (logFactor >= cuts.hi || logFactor <= cuts.lo) {
      return stop(cells, law, logFactor, entropy);
    }
    move(cells, cuts.hi - logFactor);
    cells[at + DOWN] = logFactor - cuts.lo;
    return Result.Type.UNDECIDED;
  }

  private void move(double[] cells, double up) {
    cells[at + UP] = up;
    cells[at + LEAST_UP] = Math.min(up, cells[at + LEAST_UP]);
  }

  private Result.Type stop(double[] cells, Law law, double logFactor, long entropy) {
    // Where the two regions overlap, the test rejects. A log factor that equals hi and is at most
    // lo is futile, as the solver assumed.
    boolean rejects = logFactor > cuts.hi || logFactor > cuts.lo;
    if (!rejects && randomize && logFactor > Double.NEGATIVE_INFINITY) {
      rejects = Hashes.uniform(entropy, RANDOMIZED_STOP) < lastChance(law, cells[at + UP], cuts);
    }
    if (boosted) {
      move(cells, rejects ? 0 : Double.POSITIVE_INFINITY);
    } else {
      move(cells, cuts.hi - logFactor);
    }
    return rejects ? Result.Type.REJECT : Result.Type.FUTILITY;
  }

  /** The paper's {@code α a M}: the chance of rejecting that a futile outcome may still have. */
  static double lastChance(Law law, double up, Cuts cuts) {
    double futile = 1 - law.above(cuts.lo);
    // The margins keep rounding from being divided by a chance that is near zero.
    double spare = 1 - 1e-12 - Booster.mean(law, up, cuts.hi, cuts.lo);
    double factor = Math.min(spare / (futile + 1e-15), Math.exp(up - cuts.hi + cuts.lo));
    // The factor is capped at the smallest one that continues the test, because a composite null
    // needs a monotone factor.
    return factor * Math.exp(-up);
  }

  @Override
  public void describe(double[] cells, ResultFields fields) {
    fields.logEValue = firstUp - cells[at + UP];
    fields.eValue = cells[at + UP] == 0 ? 1 / level : Math.exp(fields.logEValue);
    fields.pValue = cells[at + LEAST_UP] == 0 ? level : Math.exp(cells[at + LEAST_UP] - firstUp);
  }
}
