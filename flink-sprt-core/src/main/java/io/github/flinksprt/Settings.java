package io.github.flinksprt;

import static io.github.flinksprt.internal.Checks.require;

import java.io.Serializable;
import java.util.List;
import java.util.function.Consumer;

/**
 * Holds the values of the settings that tests share, and checks them for conflicts. Changed only in
 * a copy that no test holds yet.
 */
final class Settings implements Serializable {
  private static final long serialVersionUID = 1;

  /** NaN where not set. */
  double alpha = Double.NaN;

  double beta = Double.NaN;
  double futilityAt = Double.NaN;
  double falseAlarmEvery = Double.NaN;
  boolean futilityMoves;
  boolean randomize;
  long quiet;
  Method method = Method.BOOSTED;
  long maxSamples = Long.MAX_VALUE;
  boolean restart;
  long progressEvery;

  Settings with(Consumer<Settings> change) {
    Settings copy = new Settings();
    copy.alpha = alpha;
    copy.beta = beta;
    copy.futilityAt = futilityAt;
    copy.falseAlarmEvery = falseAlarmEvery;
    copy.futilityMoves = futilityMoves;
    copy.randomize = randomize;
    copy.quiet = quiet;
    copy.method = method;
    copy.maxSamples = maxSamples;
    copy.restart = restart;
    copy.progressEvery = progressEvery;
    change.accept(copy);
    copy.checkConflicts();
    return copy;
  }

  double alpha() {
    return Double.isNaN(alpha) ? 0.05 : alpha;
  }

  boolean hasBeta() {
    return !Double.isNaN(beta);
  }

  boolean hasFutilityLevel() {
    return !Double.isNaN(futilityAt);
  }

  boolean watches() {
    return !Double.isNaN(falseAlarmEvery);
  }

  boolean boosted() {
    return method == Method.BOOSTED;
  }

  boolean approximate() {
    return method == Method.WALD || method == Method.SIEGMUND;
  }

  private void checkConflicts() {
    require(
        !(hasBeta() && hasFutilityLevel()),
        "beta and futility-at both set the futility stop; keep one");

    require(
        !((approximate() || method == Method.OPTIMAL) && hasFutilityLevel()),
        "futility-at needs method boosted or unboosted");

    if (watches()) {
      String watch = "false-alarm-every watches for ever, so it cannot be combined with ";
      require(
          Double.isNaN(alpha),
          "alpha and false-alarm-every are two different guarantees; keep one");
      require(!hasBeta(), watch + "beta");
      require(!hasFutilityLevel(), watch + "futility-at");
      require(maxSamples == Long.MAX_VALUE, watch + "max-samples");
      require(
          !approximate() && method != Method.OPTIMAL, watch + "method wald, siegmund or optimal");
    }
  }

  /** Checks what can be judged only once all is set, since setters come in any order. */
  void checkComplete() {
    require(!hasBeta() || alpha() + beta < 1, "alpha and beta must add up to less than 1");
    require(quiet == 0 || watches(), "quiet needs false-alarm-every");
    require(
        !randomize || method == Method.OPTIMAL || (hasFutilityLevel() && !futilityMoves),
        "randomize needs futility-at, or method optimal");
    require(
        method != Method.OPTIMAL || hasBeta(),
        "method optimal needs beta: it finds the thresholds for both error rates. Add beta, or use"
            + " method boosted");
  }

  /**
   * What evidence depends on; when a run ends and what is reported do not alter it. Frozen, like
   * {@link SequentialTest#terms}.
   */
  List<Object> terms() {
    return List.of(alpha(), beta, futilityAt, futilityMoves, randomize, falseAlarmEvery, method);
  }
}
