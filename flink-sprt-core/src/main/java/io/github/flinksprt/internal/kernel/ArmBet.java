package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.boost.Law;
import io.github.flinksprt.internal.boost.TwoPointLaw;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Looks at a unit's value, then bets on its arm. If the treatment does nothing, the arm is a coin
 * with the known split whatever the value, so the law of the factor is known without a baseline.
 *
 * <p>It mixes the forecasts {@code logit P(treated | x) = logit(share) + g · s(x)} for {@code g} of
 * ±½, ±1 and ±2 times the lift of interest, with {@code s(x) = (x - mean) |mean| / variance} from
 * both arms pooled. The cells hold weights in proportion to each forecast's capital, and then the
 * pooled moments.
 */
final class ArmBet implements Bet {
  private static final double[] PRIOR = {0.15, 0.7, 0.15};
  private static final int SIZES = 3;

  private static final int RISE_WEIGHTS = 0;
  private static final int FALL_WEIGHTS = SIZES;
  private static final int POOLED = 2 * SIZES;
  private static final int CELLS = POOLED + Moments.CELLS;

  private final AbSettings experiment;
  private final ArmPair pair;
  private final TwoPointLaw law = new TwoPointLaw();
  private int at;
  private Moments pooled = new Moments(0);
  private double treated;

  ArmBet(AbSettings experiment, ArmPair pair) {
    this.experiment = experiment;
    this.pair = pair;
  }

  @Override
  public int place(int first) {
    at = first;
    pooled = new Moments(first + POOLED);
    return first + CELLS;
  }

  @Override
  public void start(double[] cells) {
    Arrays.fill(cells, at + POOLED, at + CELLS, 0);
    double sides = experiment.increase() && experiment.decrease() ? 2 : 1;
    for (int size = 0; size < SIZES; size++) {
      cells[at + RISE_WEIGHTS + size] = experiment.increase() ? PRIOR[size] / sides : 0;
      cells[at + FALL_WEIGHTS + size] = experiment.decrease() ? PRIOR[size] / sides : 0;
    }
  }

  @Override
  public @Nullable String problem(Observation observation) {
    return null;
  }

  /**
   * Takes the next unit, with its value capped, in place of an observation. One pass makes the
   * forecasts and pays them out; the law that they give depends on the value alone, never on the
   * arm.
   */
  void play(double[] cells, double x, boolean isTreated) {
    treated = isTreated ? 1 : 0;
    pooled.add(cells, x);
    // The odds are exp(y) to within 0.15%, as a Padé fraction. Any forecast gives a valid test.
    double y = score(cells, x) / 2;
    double even = 1 + y * y * (1.0 / 12);
    double more = even + y / 2;
    double less = even - y / 2;
    double share = pair.share();
    double control = 1 - treated;
    double total = 0;
    double mixed = 0;
    for (int size = 0; size < SIZES; size++) {
      double rise = share * more / (share * more + (1 - share) * less);
      double fall = share * less / (share * less + (1 - share) * more);
      double onRise = cells[at + RISE_WEIGHTS + size];
      double onFall = cells[at + FALL_WEIGHTS + size];
      total += onRise + onFall;
      mixed += onRise * rise + onFall * fall;
      cells[at + RISE_WEIGHTS + size] = onRise * Math.abs(control - rise);
      cells[at + FALL_WEIGHTS + size] = onFall * Math.abs(control - fall);
      more *= more;
      less *= less;
    }
    law.set(share, mixed * (1 / total));
    if (total < 1e-30) {
      rescale(cells, total);
    }
  }

  private void rescale(double[] cells, double total) {
    for (int i = at; i < at + POOLED; i++) {
      // The floor keeps out slow subnormals; a side that is not tested stays at zero.
      cells[i] = cells[i] == 0 ? 0 : Math.max(1e-100, cells[i] / total);
    }
  }

  @Override
  public Law law(double[] cells, Observation observation) {
    return law;
  }

  /** {@code mde · s(x)}. The moments include {@code x}, though not its arm. */
  private double score(double[] cells, double x) {
    double mean = pooled.mean(cells);
    double variance = pooled.variance(cells);
    // A variance as small as the rounding error counts as zero.
    if (!(variance > 1e-26 * mean * mean)) {
      return 0;
    }
    // The assumed effect is capped at one standard deviation, since a larger bet only adds risk.
    double lift = experiment.mde() * Math.abs(mean);
    double effect = lift * lift <= variance ? lift : Math.sqrt(variance);
    double score = effect * (x - mean) / variance;
    return Math.abs(score) <= 2 ? score : Math.copySign(2, score);
  }

  @Override
  public double logFactor(double[] cells, Observation observation, long entropy) {

    return law.logRatio(treated);
  }
}
