package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.internal.boost.Booster;
import io.github.flinksprt.internal.boost.RatioLaw;
import io.github.flinksprt.internal.boost.TwoPointLaw;

/**
 * Tests, at level beta, that a treatment's lift is {@code lift} or further from zero. Its one cell
 * is the room left in logs, and at or below zero the lift is ruled out for good.
 */
final class LiftTest {
  static final int CELLS = 1;

  private final AbSettings experiment;
  private final ArmPair pair;
  private final double lift;
  private final int up;
  private final RatioLaw conversions;
  private final Booster booster;

  LiftTest(AbSettings experiment, ArmPair pair, double lift, Booster booster, int cell) {
    this.experiment = experiment;
    this.pair = pair;
    this.lift = lift;
    this.up = cell;
    this.booster = booster;
    double treated = pair.share() * (1 + lift);
    this.conversions = new TwoPointLaw().set(treated / (treated + 1 - pair.share()), pair.share());
  }

  void start(double[] cells) {
    cells[up] = -Math.log(experiment.beta());
  }

  /**
   * Takes a unit that is not zero, and that the pair's moments do not yet hold, and tells if the
   * lift is ruled out.
   */
  boolean step(double[] cells, double x, boolean treated) {
    if (cells[up] > 0) {
      cells[up] -=
          experiment.capped() ? logBoundedFactor(cells, x, treated) : logCoinFactor(cells, treated);
    }
    return cells[up] <= 0;
  }

  /** Among conversions, the arm is a coin whose bias the lift fixes, whatever the baseline. */
  private double logCoinFactor(double[] cells, boolean treated) {
    double boost = experiment.boosted() ? booster.powerOne(conversions, cells[up]) : 0;
    return boost + conversions.logRatio(treated ? 1 : 0);
  }

  /**
   * Bets on a payoff whose mean is at most 0 under the hypothesis. Its law is unknown, so it is not
   * boosted. The stake is Kelly's for no lift, held to where a unit can lose half the capital.
   */
  private double logBoundedFactor(double[] cells, double x, boolean treated) {
    double ifControl = Math.signum(lift) * (1 + lift) / (1 - pair.share());
    double ifTreated = -Math.signum(lift) / pair.share();
    double squares = pair.squaresAbout(cells, 0);
    if (squares == 0) {
      return 0;
    }
    double spread =
        ifControl * ifControl * (1 - pair.share()) + ifTreated * ifTreated * pair.share();
    double kelly = Math.abs(lift) * pair.sum(cells) / (squares * spread);
    double stake = Math.min(kelly, -0.5 / (experiment.cap() * Math.min(ifControl, ifTreated)));
    return Math.log(1 + stake * x * (treated ? ifTreated : ifControl));
  }
}
