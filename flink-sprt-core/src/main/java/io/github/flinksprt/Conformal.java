package io.github.flinksprt;

import static io.github.flinksprt.internal.Checks.require;
import static java.util.Objects.requireNonNull;

import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.boost.Booster;
import io.github.flinksprt.internal.kernel.Bet;
import io.github.flinksprt.internal.kernel.JumperBet;
import io.github.flinksprt.internal.kernel.NormalScoreBet;
import io.github.flinksprt.internal.kernel.PValueBet;
import io.github.flinksprt.internal.kernel.PowerBet;
import io.github.flinksprt.internal.kernel.RankBet;
import io.github.flinksprt.internal.kernel.Rule;
import io.github.flinksprt.internal.kernel.StakingRule;
import java.util.List;

/**
 * A conformal martingale: tests that a stream's scores are exchangeable, with no model of their
 * distribution. Only ranks are used, in constant memory.
 *
 * <p>Each value is a score. So any nonconformity score can be tested, such as a model's residual,
 * by passing it as the value. A stream whose scores are all equal never rejects.
 */
public final class Conformal extends MartingaleTest<Conformal> {
  private static final long serialVersionUID = 1;

  /** What is ranked. Frozen: the names are part of stored fingerprints. */
  public enum Score {
    /** The value itself. */
    VALUE,
    /** The step from the value before. It promises no error rate: prefer an {@link Anomaly}. */
    CHANGE,
    /**
     * The distance from a running mean of about the last 100 values, which promises no error rate:
     * prefer an {@link Anomaly}.
     */
    DEVIATION,
    /** Nothing: each value is already a p-value, uniform and independent under the null. */
    P_VALUE
  }

  /** Frozen: the names are part of stored fingerprints. */
  private enum Kind {
    DRIFT,
    SPIKES,
    JUMPER,
    POWER
  }

  private final Kind kind;
  private final double kappa;
  private final Score score;
  private final Change direction;

  private Conformal(Kind kind, double kappa, Score score, Change direction, Settings settings) {
    super(settings);
    this.kind = kind;
    this.kappa = kappa;
    this.score = score;
    this.direction = direction;
    require(
        direction == Change.EITHER || score != Score.P_VALUE,
        "direction needs values to rank, and score p-value has none");
    requireExactMethod();
    require(
        !(staked() && settings.hasFutilityLevel()),
        "futility-at needs bet power or jumper: drift and spikes never give up");
  }

  /** Bets on a lasting change of level or spread, either way. After it, ranks start afresh. */
  public static Conformal drift() {
    return new Conformal(Kind.DRIFT, 0, Score.VALUE, Change.EITHER, new Settings());
  }

  /** Bets on a few values far out in either tail. After them, the ranks are kept. */
  public static Conformal spikes() {
    return new Conformal(Kind.SPIKES, 0, Score.VALUE, Change.EITHER, new Settings());
  }

  /** Vovk's Simple Jumper, with a jump rate of 0.01. */
  public static Conformal jumper() {
    return new Conformal(Kind.JUMPER, 0, Score.VALUE, Change.EITHER, new Settings());
  }

  /** Bets {@code κ p^(κ-1)} on large scores; the smaller κ in (0, 1), the more extreme. */
  public static Conformal power(double kappa) {
    return new Conformal(
        Kind.POWER, Checks.probability("kappa", kappa), Score.VALUE, Change.EITHER, new Settings());
  }

  /** Chooses what is ranked. The default is the value. */
  public Conformal score(Score score) {
    return new Conformal(kind, kappa, requireNonNull(score, "score"), direction, settings);
  }

  /**
   * Reports only rises, or only falls. A change the other way still makes the new level the new
   * normal, in silence. The bet {@link #power} looks for rises unless this is {@code DECREASE}.
   */
  public Conformal direction(Change direction) {
    return new Conformal(kind, kappa, score, requireNonNull(direction, "direction"), settings);
  }

  private boolean staked() {
    return kind == Kind.DRIFT || kind == Kind.SPIKES;
  }

  @Override
  Conformal rebuild(Settings changed) {
    return new Conformal(kind, kappa, score, direction, changed);
  }

  @Override
  Bet bet() {
    PValueBet bet =
        switch (kind) {
          case DRIFT -> NormalScoreBet.drift(direction != Change.EITHER);
          case SPIKES -> NormalScoreBet.spikes();
          case JUMPER -> new JumperBet();
          case POWER -> new PowerBet(kappa);
        };
    return score == Score.P_VALUE
        ? bet
        : new RankBet(
            bet,
            score == Score.VALUE ? 0 : score == Score.CHANGE ? 1 : 100,
            kind == Kind.SPIKES,
            switch (direction) {
              case EITHER -> null;
              case INCREASE -> Result.Direction.UP;
              case DECREASE -> Result.Direction.DOWN;
            });
  }

  @Override
  Rule rule(Booster booster, Bet bet) {
    return staked()
        ? StakingRule.lifetime(settings.alpha(), booster, bet, settings.boosted())
        : super.rule(booster, bet);
  }

  @Override
  List<Object> terms() {
    return List.of("conformal", kind, kappa, score);
  }

  @Override
  void addOptionalTerms(Fingerprint fingerprint) {
    fingerprint.addIfSet("direction", direction, Change.EITHER);
  }

  @Override
  List<String> explain() {
    String hypothesis =
        switch (score) {
          case VALUE -> "the values are exchangeable: their order carries no information";
          case CHANGE ->
              "the steps from one value to the next are exchangeable, as in a random walk";
          case DEVIATION ->
              "the distances from a running mean of about 100 values are exchangeable";
          case P_VALUE -> "the values are independent, uniform p-values";
        };
    String bet =
        switch (kind) {
          case DRIFT -> "a lasting change of level or spread, either way";
          case SPIKES -> "values far out in either tail";
          case JUMPER -> "a shift either way (Simple Jumper)";
          case POWER ->
              "small p-values, which large scores give (power bet, kappa "
                  + Checks.show(kappa)
                  + ")";
        };
    String looks =
        "H0: "
            + hypothesis
            + ". Looks for "
            + bet
            + "."
            + switch (direction) {
              case EITHER -> "";
              case INCREASE -> " Reports rises only.";
              case DECREASE ->
                  kind == Kind.POWER
                      ? " Here low values count as large scores."
                      : " Reports falls only.";
            };
    if (score == Score.CHANGE || score == Score.DEVIATION) {
      return List.of(
          looks,
          "Promises no error rate: these scores depend on each other even when the values are"
              + " independent, and false alarms can be hundreds of times as frequent as asked. For"
              + " a level that moves, use test: anomaly.");
    }
    return GuaranteeText.guarantee(
        settings,
        looks,
        "Assumes no distribution. A trend, a season or autocorrelation breaks H0, and is reported"
            + " like any change: for such data use test: anomaly.");
  }
}
