package io.github.flinksprt;

import static io.github.flinksprt.internal.Checks.require;
import static java.util.Objects.requireNonNull;

import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.boost.Booster;
import io.github.flinksprt.internal.kernel.AbKernel;
import io.github.flinksprt.internal.kernel.AbSettings;
import io.github.flinksprt.internal.kernel.Kernel;
import io.github.flinksprt.internal.kernel.Split;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Compares each treatment of a randomised experiment with the control, with no known baseline or
 * distribution. The null is that the two arms' values have the same distribution, and alpha covers
 * all treatments together.
 *
 * <p>Each observation is one unit, with its {@link Observation#arm(String) arm} and value. Units
 * must be assigned independently by the split, count once, and come in an order that does not
 * depend on their arm and outcome together.
 */
public final class AbTest extends Configurable<AbTest> {
  private static final long serialVersionUID = 1;

  /** The lift that the bets are tuned to unless {@link #mde} is set. */
  public static final double DEFAULT_MDE = 0.1;

  /** The changes of the mean that are looked for. */
  public enum Effect {
    EITHER,
    INCREASE,
    DECREASE
  }

  private final Split split;
  private final String control;

  /** NaN if not set. */
  private final double mde;

  private final Effect effect;
  private final double cap;

  private AbTest(
      Split split, String control, double mde, Effect effect, double cap, Settings settings) {
    super(settings);
    this.split = split;
    this.control = control;
    this.mde = mde;
    this.effect = requireNonNull(effect, "direction");
    this.cap = cap;
    require(
        split.indexOf(control) >= 0,
        "control '" + control + "' is not in the split (" + split + ")");
    requireExactMethod();
  }

  /**
   * An experiment that assigns units by {@code split}: shares, percentages or whole-number weights.
   */
  public static AbTest of(String control, Map<String, ? extends Number> split) {
    return new AbTest(
        new Split(split),
        control,
        Double.NaN,
        Effect.EITHER,
        Double.POSITIVE_INFINITY,
        new Settings());
  }

  /** The smallest relative lift that matters. The bets are tuned to it; the default is 0.1. */
  public AbTest mde(double lift) {
    require(
        lift >= 1e-6 && lift <= 100,
        "mde is a relative lift from 0.000001 to 100 (0.1 is 10%), but is " + Checks.show(lift));
    return new AbTest(split, control, lift, effect, cap, settings);
  }

  /** Looks one way only, which is quicker. The default is either way. */
  public AbTest direction(Effect effect) {
    return new AbTest(split, control, mde, effect, cap, settings);
  }

  /** Counts every larger value as {@code cap}, and refuses negative ones. */
  public AbTest cap(double cap) {
    return new AbTest(split, control, mde, effect, Checks.positive("cap", cap), settings);
  }

  /**
   * Stops a treatment for futility once a lift of {@link #mde} is ruled out; at that lift the
   * chance of this is at most {@code beta}. Without {@link #cap}, values must then be 0 or 1.
   */
  public AbTest beta(double beta) {
    return with(s -> s.beta = Checks.probability("beta", beta));
  }

  private double lift() {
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
  AbTest rebuild(Settings changed) {
    return new AbTest(split, control, mde, effect, cap, changed);
  }

  @Override
  Kernel kernel(Booster booster) {
    return new AbKernel(
        new AbSettings(
            split,
            split.indexOf(control),
            lift(),
            effect != Effect.DECREASE,
            effect != Effect.INCREASE,
            settings.alpha(),
            settings.beta,
            cap,
            settings.boosted()),
        booster);
  }

  @Override
  List<Object> terms() {
    List<Object> terms = new ArrayList<>(List.of("ab", control, lift(), effect, cap));
    terms.addAll(split.terms());
    return terms;
  }

  @Override
  List<String> explain() {
    String way = effect == Effect.EITHER ? "up or down" : effect == Effect.INCREASE ? "up" : "down";
    String values =
        Double.isFinite(cap)
            ? " Values above " + Checks.show(cap) + " count as " + Checks.show(cap) + "."
            : settings.hasBeta() ? " Values must be 0 or 1; set cap for any other metric." : "";
    return GuaranteeText.guarantee(
        settings,
        "H0: a treatment's values have the same distribution as those of the control, "
            + control
            + ". H1: its mean differs by "
            + GuaranteeText.percent(lift())
            + " or more, "
            + way
            + "."
            + (split.size() > 2
                ? " Alpha covers all " + (split.size() - 1) + " treatments together."
                : ""),
        "Assumes that units are assigned at random (" + split + ") and count once." + values,
        "The interval for the lift is exact for a metric that can only be 0 or 1, and asymptotic"
            + " for any other.");
  }
}
