package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.boost.Law;
import io.github.flinksprt.internal.boost.TwoPointLaw;
import org.jspecify.annotations.Nullable;

/**
 * Looks at a unit's value, then bets on its arm. If the treatment does nothing, the arm is a coin
 * with the known split whatever the value, so the law of the factor is known without a baseline.
 *
 * <p>It mixes the forecasts {@code logit P(treated | x) = logit(share) + g · s(x)} for {@code g} of
 * ±½, ±1 and ±2 times the lift of interest, with {@code s(x) = (x - mean) |mean| / variance} from
 * both arms pooled. The cells hold each forecast's share of the capital.
 */
final class ArmBet implements Bet {
  private static final double[] PRIOR = {0.15, 0.7, 0.15};
  private static final int SIZES = 3;

  private final Experiment experiment;
  private final Pair pair;
  private final TwoPointLaw law = new TwoPointLaw();
  private final double[] forecasts = new double[2 * SIZES];
  private int at;

  ArmBet(Experiment experiment, Pair pair) {
    this.experiment = experiment;
    this.pair = pair;
  }

  @Override
  public int place(int first) {
    at = first;
    return first + 2 * SIZES;
  }

  @Override
  public void start(double[] cells) {
    double sides = experiment.increase() && experiment.decrease() ? 2 : 1;
    for (int size = 0; size < SIZES; size++) {
      cells[at + size] = experiment.increase() ? PRIOR[size] / sides : 0;
      cells[at + SIZES + size] = experiment.decrease() ? PRIOR[size] / sides : 0;
    }
  }

  @Override
  public @Nullable String problem(Observation observation) {
    return null;
  }

  @Override
  public Law law(double[] cells, Observation observation) {
    double odds = Math.exp(score(cells, observation.value()) / 2);
    double share = pair.share();
    double mixed = 0;
    for (int size = 0; size < SIZES; size++) {
      forecasts[size] = share * odds / (share * odds + 1 - share);
      forecasts[SIZES + size] = share / (share + (1 - share) * odds);
      mixed +=
          cells[at + size] * forecasts[size] + cells[at + SIZES + size] * forecasts[SIZES + size];
      odds *= odds;
    }
    return law.set(share, mixed);
  }

  /** {@code mde · s(x)}. The moments include {@code x}, though not its arm. */
  private double score(double[] cells, double x) {
    double share = 1 / (pair.count(cells) + 1);
    double mean = (pair.sum(cells) + x) * share;
    double variance = (pair.squaresAbout(cells, mean) + (x - mean) * (x - mean)) * share;
    // A spread at the level of rounding is none.
    if (!(variance > 1e-26 * mean * mean)) {
      return 0;
    }
    // A lift of more than one standard deviation is bet as one: a bolder bet only adds risk.
    double lift = experiment.mde() * Math.abs(mean);
    double effect = lift * lift <= variance ? lift : Math.sqrt(variance);
    double score = effect * (x - mean) / variance;
    return Math.abs(score) <= 2 ? score : Math.copySign(2, score);
  }

  @Override
  public double logFactor(double[] cells, Observation observation, long entropy) {
    double treated = pair.isTreated(observation) ? 1 : 0;
    double total = 0;
    for (int i = 0; i < 2 * SIZES; i++) {
      cells[at + i] *= Math.abs(1 - treated - forecasts[i]);
      total += cells[at + i];
    }
    double scale = 1 / total;
    for (int i = 0; i < 2 * SIZES; i++) {
      // The floor keeps out slow subnormals; a side that is not tested stays at zero.
      double weight = cells[at + i] * scale;
      cells[at + i] = weight > 1e-100 || weight == 0 ? weight : 1e-100;
    }
    return law.logRatio(treated);
  }
}
