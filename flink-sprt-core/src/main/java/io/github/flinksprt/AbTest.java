package io.github.flinksprt;

import static io.github.flinksprt.internal.Checks.require;
import static java.util.Objects.requireNonNull;

import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.EvaluatorInternals;
import io.github.flinksprt.internal.Extras;
import io.github.flinksprt.internal.boost.Booster;
import io.github.flinksprt.internal.experiment.AbKernel;
import io.github.flinksprt.internal.experiment.AbSettings;
import io.github.flinksprt.internal.experiment.Assignment;
import io.github.flinksprt.internal.kernel.Kernel;
import io.github.flinksprt.internal.kernel.Split;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Compares each treatment of a randomised experiment with the control, with no known baseline or
 * distribution. Alpha covers all treatments together. The rejection, the futility stop and the
 * interval for the lift come from one family of bets, so it rejects exactly when the interval
 * leaves 0.
 *
 * <p>For the mean of values under a {@link #cap}, which for conversions is 1, every guarantee is
 * exact. For other means, a {@linkplain #per ratio} and a {@link #quantile}, alpha is exact when
 * the arms have the same distribution, and the rest is asymptotic. Without a cap the bets allow for
 * values of ten times the usual size, which slows them on values that vary little.
 *
 * <p>Each observation is one unit, with its {@link Observation#arm(String) arm} and value. Units
 * must be assigned independently by the split, count once, and come in an order that does not
 * depend on their arm and outcome together. If their counts contradict the split, the run ends as
 * {@code INCONCLUSIVE}.
 */
public final class AbTest extends Configurable<AbTest> {
  private static final long serialVersionUID = 1;

  /** The lift that the bets are tuned to unless {@link #mde} is set. */
  public static final double DEFAULT_MDE = 0.1;

  /**
   * The changes of the mean that are looked for. Frozen: the names are part of stored fingerprints.
   */
  public enum Effect {
    EITHER,
    INCREASE,
    DECREASE
  }

  private final Split split;
  private final String control;

  // These change only in a copy that nobody holds yet. The first two are NaN if not set.
  private double mde = Double.NaN;
  private double quantile = Double.NaN;
  private Effect effect = Effect.EITHER;
  private double cap = Double.POSITIVE_INFINITY;
  private Extras extras = Extras.NONE;

  /** Whether only the names of the split count. */
  private boolean namesOnly;

  /** Whether the source of the values gives only 0 and 1. No fingerprint holds it. */
  private boolean zeroOrOne;

  private AbTest(Split split, String control, Settings settings) {
    super(settings);
    this.split = split;
    this.control = control;
    require(
        split.indexOf(control) >= 0,
        "control '" + control + "' is not in the split (" + split + ")");
    requireExactMethod();
  }

  /**
   * An experiment that assigns units by {@code split}: shares, percentages or whole-number weights.
   */
  public static AbTest of(String control, Map<String, ? extends Number> split) {
    return new AbTest(new Split(split), control, new Settings());
  }

  /**
   * An experiment with no fixed split. It needs {@link #movingSplit}, or {@link #trials}, which can
   * do without one.
   */
  public static AbTest ofArms(String control, Collection<String> arms) {
    require(arms.contains(control), "control '" + control + "' is not among the arms " + arms);
    return new AbTest(Split.even(arms), control, new Settings())
        .changed(test -> test.namesOnly = true);
  }

  private AbTest changed(Consumer<AbTest> change) {
    AbTest copy = rebuild(settings);
    change.accept(copy);
    copy.checkConflicts();
    return copy;
  }

  @Override
  AbTest rebuild(Settings changed) {
    AbTest copy = new AbTest(split, control, changed);
    copy.mde = mde;
    copy.quantile = quantile;
    copy.effect = effect;
    copy.cap = cap;
    copy.extras = extras;
    copy.namesOnly = namesOnly;
    copy.zeroOrOne = zeroOrOne;
    return copy;
  }

  private void checkConflicts() {
    String other =
        extras.covariate()
            ? "covariate"
            : extras.per() ? "per" : Double.isFinite(cap) ? "cap" : null;
    require(Double.isNaN(quantile) || other == null, "quantile cannot be combined with " + other);
    require(
        !extras.trials() || (other == null && Double.isNaN(quantile)),
        "trials counts conversions, so it cannot be combined with "
            + (other == null ? "quantile" : other));
  }

  /** The smallest relative lift that matters. The bets are tuned to it; the default is 0.1. */
  public AbTest mde(double lift) {
    require(
        lift >= 1e-6 && lift <= 100,
        "mde is a relative lift from 0.000001 to 100 (0.1 is 10%), but is " + Checks.show(lift));
    return changed(test -> test.mde = lift);
  }

  /** Looks one way only, which is quicker. The default is either way. */
  public AbTest direction(Effect effect) {
    return changed(test -> test.effect = requireNonNull(effect, "direction"));
  }

  /**
   * Counts every larger value as {@code cap}, and refuses negative ones. Every lift is then one of
   * the capped mean. Give conversions a cap of 1.
   */
  public AbTest cap(double cap) {
    return changed(test -> test.cap = Checks.positive("cap", cap));
  }

  /**
   * Stops a treatment for futility once a lift of {@link #mde} is ruled out; at that lift the
   * chance of this is at most {@code beta}. For a mean without {@link #cap}, values must then be 0
   * or 1.
   */
  public AbTest beta(double beta) {
    return with(s -> s.beta = Checks.probability("beta", beta));
  }

  /**
   * Removes the noise that each unit's {@link Observation#covariate(double) covariate} explains. A
   * unit may lack it.
   */
  public AbTest covariate() {
    return changed(test -> test.extras = extras.withCovariate());
  }

  /**
   * Compares the sum of the values over the sum of each unit's {@link Observation#per(double)
   * denominator}.
   */
  public AbTest per() {
    return changed(test -> test.extras = extras.withPer());
  }

  /** Compares this quantile, such as 0.95, in place of the mean. Values must not be negative. */
  public AbTest quantile(double share) {
    return changed(test -> test.quantile = Checks.probability("quantile", share));
  }

  /**
   * Takes rows of totals: each stands for {@link Observation#trials(double) so many} units of its
   * arm, and its value is how many of them converted. Give one row per arm and {@linkplain
   * Observation#time(long) time}.
   */
  public AbTest trials() {
    return changed(test -> test.extras = extras.withTrials());
  }

  /**
   * For a ramp or a bandit: each unit brings the {@link Observation#split(double...) split} under
   * which it was assigned.
   */
  public AbTest movingSplit() {
    require(namesOnly, "a split that moves needs arms in place of a fixed split");
    return changed(test -> test.extras = extras.withSplit());
  }

  AbTest zeroOrOne() {
    return changed(test -> test.zeroOrOne = true);
  }

  private double lift() {
    require(
        !namesOnly || extras.split() || extras.trials(),
        "arms need a split that comes with each record, or trials");
    require(!(settings.hasBeta() && Double.isNaN(mde)), "beta needs mde, the lift to rule out");
    require(
        !(settings.hasBeta() && effect != Effect.INCREASE && mde >= 1),
        "mde must be below 1 to rule out a decrease; lower it, or set direction to increase");
    return Double.isNaN(mde) ? DEFAULT_MDE : mde;
  }

  @Override
  public List<String> arms() {
    return split.names();
  }

  @Override
  Extras extras() {
    return extras;
  }

  @Override
  Kernel kernel(Booster booster) {
    return new AbKernel(
        new AbSettings(
            new Assignment(split, !namesOnly, extras.split()),
            split.indexOf(control),
            lift(),
            effect != Effect.DECREASE,
            effect != Effect.INCREASE,
            settings.alpha(),
            settings.beta,
            cap,
            zeroOrOne,
            quantile,
            extras,
            false,
            false,
            // A period can carry the evidence far beyond the threshold.
            settings.boosted() && !extras.trials()));
  }

  @Override
  List<Object> terms() {
    List<Object> terms = new ArrayList<>(List.of("ab", control, lift(), effect, cap));
    terms.addAll(split.terms());
    return terms;
  }

  @Override
  void addOptionalTerms(Fingerprint fingerprint) {
    fingerprint.addIfSet("quantile", quantile, Double.NaN).addIfSet("arms", namesOnly, false);
  }

  @Override
  List<String> explain() {
    String way = effect == Effect.EITHER ? "up or down" : effect == Effect.INCREASE ? "up" : "down";
    String metric =
        !Double.isNaN(quantile)
            ? Checks.show(quantile) + " quantile"
            : extras.per()
                ? "ratio of sums"
                : extras.trials()
                    ? "conversion rate"
                    : Double.isFinite(cap) ? "capped mean" : "mean";
    List<String> lines =
        GuaranteeText.guarantee(
            settings,
            "H0: a treatment has the same "
                + metric
                + " as the control, "
                + control
                + ". H1: it differs by "
                + GuaranteeText.percent(lift())
                + " or more, "
                + way
                + "."
                + (split.size() > 2
                    ? " Alpha covers all " + (split.size() - 1) + " treatments together."
                    : ""),
            "Assumes that units are assigned at random"
                + (extras.split()
                    ? ", by the split in their record,"
                    : namesOnly ? "" : " (" + split + ")")
                + " and count once."
                + (Double.isFinite(cap)
                    ? " Values above "
                        + Checks.show(cap)
                        + " count as "
                        + Checks.show(cap)
                        + ", so mde and every lift are of the capped "
                        + (extras.per() ? "ratio." : "mean.")
                    : ""));
    lines.add(exactness());
    if (!namesOnly || extras.split()) {
      lines.add(
          "Ends as INCONCLUSIVE if the units contradict the split, which happens to a sound one "
              + GuaranteeText.percent(AbKernel.SPLIT_LEVEL)
              + " of the time at most.");
    }
    return lines;
  }

  private String exactness() {
    String rest =
        settings.hasBeta()
            ? "the direction, the futility stop and the interval"
            : "the direction and the interval";
    String asymptotic =
        "alpha is exact if the arms have the same distribution; otherwise it is asymptotic, as are "
            + rest;
    if (extras.per() || !Double.isNaN(quantile)) {
      return "For this metric "
          + asymptotic
          + "."
          + (extras.per() && Double.isInfinite(cap) && !zeroOrOne
              ? " Its bounds allow for a unit whose value is its whole denominator, so on a low"
                  + " ratio they are wide. A cap narrows them, and covers larger values too."
              : "");
    } else if (Double.isFinite(cap) || extras.trials() || zeroOrOne) {
      return "Alpha, " + rest + " are exact, whatever the shapes of the distributions.";
    } else if (settings.hasBeta()) {
      return "Alpha, "
          + rest
          + " are exact. Values must be 0 or 1, and a sum over a window stops at 1; set cap for any"
          + " other metric.";
    }
    return "Without cap "
        + asymptotic
        + ". The bets allow for values of "
        + EvaluatorInternals.UNSEEN_TIMES
        + " times the usual size; larger ones that have not yet come can make them wrong. With cap,"
        + " which for conversions is 1, all are exact, and values that vary little decide sooner.";
  }
}
