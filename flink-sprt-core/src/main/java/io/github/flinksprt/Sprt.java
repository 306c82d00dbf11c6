package io.github.flinksprt;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.Extras;
import io.github.flinksprt.internal.boost.Booster;
import io.github.flinksprt.internal.boost.Boundary;
import io.github.flinksprt.internal.kernel.AdaptiveBet;
import io.github.flinksprt.internal.kernel.Bet;
import io.github.flinksprt.internal.kernel.Family;
import io.github.flinksprt.internal.kernel.FixedBet;
import io.github.flinksprt.internal.kernel.Kernel;
import io.github.flinksprt.internal.kernel.Rule;
import io.github.flinksprt.internal.kernel.Target;
import io.github.flinksprt.internal.kernel.ThresholdRule;
import io.github.flinksprt.internal.optimal.OptimalKernel;
import io.github.flinksprt.internal.optimal.OptimalPlan;
import java.util.List;

/**
 * The boosted sequential probability ratio test of one parameter.
 *
 * <p>Each family has a monotone likelihood ratio, so with {@code h1} above {@code h0} the type I
 * error holds for every parameter at or below {@code h0}, and the type II error for every one at or
 * above {@code h1}; and likewise the other way.
 */
public final class Sprt extends MartingaleTest<Sprt> {
  private static final long serialVersionUID = 1;

  /** Siegmund's mean overshoot of a Gaussian random walk, in steps. */
  private static final double OVERSHOOT = 0.583;

  private final Family family;

  /** NaN for a forecast. */
  private final double h0;

  private final Target h1;
  private final double known;
  private final boolean trials;

  private Sprt(
      Family family, double h0, Target h1, double known, boolean trials, Settings settings) {
    super(settings);
    this.family = family;
    this.h0 = h0;
    this.h1 = h1;
    this.known = known;
    this.trials = trials;
    require(
        !(h1.learnt() && settings.hasBeta()),
        "beta needs a fixed h1: a learnt alternative may lie as close to h0 as it likes, so no data"
            + " could rule it out. Give h1 the smallest effect that matters, or use futility-at");
    if (h1.learnt()) {
      requireExactMethod();
    }
    require(
        settings.method != Method.SIEGMUND || (family == Family.GAUSSIAN && !Double.isNaN(h0)),
        "method siegmund needs a gaussian test with fixed h0 and h1");
    if (settings.method == Method.OPTIMAL) {
      require(
          !Double.isNaN(h0) && !trials,
          "method optimal needs the same law for every observation, so it takes neither a forecast"
              + " nor trials, nor an h1 or sd from a field. Use method boosted");
      require(
          !settings.randomize || family == Family.BERNOULLI || family == Family.POISSON,
          "randomize has no effect on continuous data, whose thresholds use all of both levels");
    }
  }

  private static Sprt of(Family family, double h0, Alternative alternative, double known) {
    checkParameter(family, "h0", h0);
    Target h1 = checkKind(family, alternative.target);
    require(h1.kind() != Target.Kind.OBSERVED, "an h1 from each observation needs a forecast test");
    if (!h1.learnt()) {
      double value = h1.resolve(h0, Double.NaN);
      checkParameter(family, "h1", value);
      double mean = family.mean(value, h0, known);
      require(
          mean != family.mean(h0, h0, known),
          "h1 must differ from h0, but both are " + Checks.show(h0));
      require(
          Math.abs(mean) < 1e100 && Math.abs(mean) >= 1e-100,
          "h1 and h0 are too many orders of magnitude apart");
      h1 = new Target(Target.Kind.VALUE, value);
    }
    return new Sprt(family, h0, h1, known, false, new Settings());
  }

  private static Sprt forecast(Family family, Alternative h1) {
    return new Sprt(
        family, Double.NaN, checkKind(family, h1.target), Double.NaN, false, new Settings());
  }

  private static Target checkKind(Family family, Target h1) {
    require(
        h1.kind() != Target.Kind.ODDS_RATIO || family == Family.BERNOULLI,
        "odds-ratio needs a bernoulli test");
    return h1;
  }

  private static void checkParameter(Family family, String name, double value) {
    String problem = family.parameterProblem(name, value);
    if (problem != null) {
      throw new IllegalArgumentException(problem);
    }
  }

  /** The mean of normal values whose standard deviation is known. */
  public static Sprt gaussian(double h0, double h1, double sd) {
    return gaussian(h0, Alternative.of(h1), sd);
  }

  /** The mean of normal values whose standard deviation is known. */
  public static Sprt gaussian(double h0, Alternative h1, double sd) {
    return of(Family.GAUSSIAN, h0, h1, Checks.positive("sd", sd));
  }

  /** The chance of a 1 among values of 0 and 1. Both hypotheses lie strictly between them. */
  public static Sprt bernoulli(double h0, double h1) {
    return bernoulli(h0, Alternative.of(h1));
  }

  /** The chance of a 1 among values of 0 and 1. */
  public static Sprt bernoulli(double h0, Alternative h1) {
    return of(Family.BERNOULLI, h0, h1, 0);
  }

  /** The mean of Poisson counts. */
  public static Sprt poisson(double h0, double h1) {
    return poisson(h0, Alternative.of(h1));
  }

  /** The mean of Poisson counts. */
  public static Sprt poisson(double h0, Alternative h1) {
    return of(Family.POISSON, h0, h1, 0);
  }

  /** The mean, not the rate, of exponential waiting times. */
  public static Sprt exponential(double h0, double h1) {
    return exponential(h0, Alternative.of(h1));
  }

  /** The mean, not the rate, of exponential waiting times. */
  public static Sprt exponential(double h0, Alternative h1) {
    return of(Family.EXPONENTIAL, h0, h1, 0);
  }

  /** The standard deviation of normal values whose mean is known. */
  public static Sprt variance(double h0, double h1, double mean) {
    return variance(h0, Alternative.of(h1), mean);
  }

  /** The standard deviation of normal values whose mean is known. */
  public static Sprt variance(double h0, Alternative h1, double mean) {
    return of(Family.VARIANCE, h0, h1, Checks.finite("mean", mean));
  }

  /** Tests a forecaster: each observation brings its own null mean and standard deviation. */
  public static Sprt gaussianForecast(Alternative h1) {
    return forecast(Family.GAUSSIAN, h1);
  }

  /** Tests a forecaster: each observation brings its own null chance. */
  public static Sprt bernoulliForecast(Alternative h1) {
    return forecast(Family.BERNOULLI, h1);
  }

  /** Tests a forecaster: each observation brings its own null mean. */
  public static Sprt poissonForecast(Alternative h1) {
    return forecast(Family.POISSON, h1);
  }

  /** Adds a futility stop, whose chance is at most {@code beta} when the alternative holds. */
  public Sprt beta(double beta) {
    return with(s -> s.beta = Checks.probability("beta", beta));
  }

  /**
   * For a Bernoulli test: each observation counts the ones among {@link Observation#trials(double)
   * so many} trials.
   */
  public Sprt trials() {
    require(family == Family.BERNOULLI, "trials needs a bernoulli test");
    return new Sprt(family, h0, h1, known, true, settings);
  }

  @Override
  Extras extras() {
    return new Extras(false, false, trials, false);
  }

  @Override
  Sprt rebuild(Settings changed) {
    return new Sprt(family, h0, h1, known, trials, changed);
  }

  /** For a test whose method is optimal. */
  OptimalPlan plan() {
    settings.checkComplete();
    return OptimalPlan.of(
        new OptimalPlan.Problem(
            family,
            family.mean(h0, h0, known),
            family.mean(h1.amount(), h0, known),
            settings.alpha(),
            settings.beta,
            settings.randomize));
  }

  @Override
  Kernel kernel(Booster booster) {
    return settings.method == Method.OPTIMAL
        ? new OptimalKernel(plan(), h0, known)
        : super.kernel(booster);
  }

  @Override
  Bet bet() {
    return Double.isNaN(h0) || h1.learnt() || trials
        ? new AdaptiveBet(
            family, h0, h1, known, trials, settings.watches(), settings.hasFutilityLevel())
        : new FixedBet(family, h0, h1.amount(), known);
  }

  @Override
  Rule rule(Booster booster, Bet bet) {
    if (!settings.approximate()) {
      return super.rule(booster, bet);
    }
    double alpha = settings.alpha();
    double beta = settings.hasBeta() ? settings.beta : 0;
    double inwards =
        settings.method == Method.WALD
            ? 1
            : Math.exp(Math.min(300, OVERSHOOT * Math.abs(family.mean(h1.amount(), h0, known))));
    return new ThresholdRule(
        Boundary.plain(), inwards * alpha / (1 - beta), inwards * beta / (1 - alpha), false, false);
  }

  @Override
  List<Object> terms() {
    return List.of("sprt", family, h0, h1.kind(), h1.amount(), known);
  }

  @Override
  List<String> explain() {
    boolean forecast = Double.isNaN(h0);
    String base = forecast ? "its forecast" : Checks.show(h0);
    String amount = Checks.show(h1.amount());
    String other =
        switch (h1.kind()) {
          case VALUE -> amount;
          case OBSERVED -> "the rival forecast";
          case SHIFT -> "the forecast plus " + amount;
          case RATIO -> "the forecast times " + amount;
          case ODDS_RATIO -> "the forecast with its odds times " + amount;
          case GREATER -> "greater, by an amount learnt from the data";
          case LESS -> "less, by an amount learnt from the data";
          case DIFFERENT -> "different, by an amount learnt from the data";
        };
    int side = side();
    String nullSide = side > 0 ? "at most " : side < 0 ? "at least " : "";
    String otherSide = h1.learnt() || side == 0 ? "" : side > 0 ? "at least " : "at most ";
    String given =
        switch (family) {
          case GAUSSIAN ->
              forecast ? ", with the sd that comes with it" : ", with sd " + Checks.show(known);
          case VARIANCE -> ", with mean " + Checks.show(known);
          default -> "";
        };
    return GuaranteeText.guarantee(
        settings,
        "H0: the "
            + family.parameterName()
            + " is "
            + nullSide
            + base
            + given
            + ". H1: it is "
            + otherSide
            + other
            + ".",
        trials
            ? "Assumes that a row's trials are independent, and that their number does not depend"
                + " on how they turn out."
            : "Assumes that each value follows that family, whatever came before it.");
  }

  /** The sign of h1 - h0, or 0 where that may vary. */
  private int side() {
    return switch (h1.kind()) {
      case GREATER -> 1;
      case LESS -> -1;
      case DIFFERENT, OBSERVED -> 0;
      case VALUE -> Double.isNaN(h0) ? 0 : Double.compare(h1.amount(), h0);
      case SHIFT -> Double.compare(h1.amount(), 0);
      case RATIO, ODDS_RATIO -> family == Family.GAUSSIAN ? 0 : Double.compare(h1.amount(), 1);
    };
  }
}
