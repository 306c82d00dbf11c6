package io.github.flinksprt;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.kernel.Target;
import java.util.OptionalDouble;

/**
 * The alternative hypothesis of a test: a fixed value, derived from the null, learnt from the data,
 * or given with each observation.
 */
public final class Alternative {
  final Target target;

  private Alternative(Target.Kind kind, double amount) {
    this.target = new Target(kind, amount);
  }

  /** The alternative to that null; empty if it is learnt, or comes with each observation. */
  public OptionalDouble valueAt(double h0) {
    return target.learnt() || target.kind() == Target.Kind.OBSERVED
        ? OptionalDouble.empty()
        : OptionalDouble.of(target.resolve(h0, Double.NaN));
  }

  /** This value of the parameter. */
  public static Alternative of(double h1) {
    return new Alternative(Target.Kind.VALUE, Checks.finite("h1", h1));
  }

  /** Anything above the null, learnt by the predictable plug-in. */
  public static Alternative greater() {
    return new Alternative(Target.Kind.GREATER, 0);
  }

  /** Anything below the null, learnt by the predictable plug-in. */
  public static Alternative less() {
    return new Alternative(Target.Kind.LESS, 0);
  }

  /** Anything but the null, learnt by the predictable plug-in. */
  public static Alternative different() {
    return new Alternative(Target.Kind.DIFFERENT, 0);
  }

  /** The null plus a constant. */
  public static Alternative shift(double shift) {
    require(Checks.finite("shift", shift) != 0, "shift must not be 0");
    return new Alternative(Target.Kind.SHIFT, shift);
  }

  /** The null times a constant. */
  public static Alternative ratio(double ratio) {
    require(Checks.positive("ratio", ratio) != 1, "ratio must not be 1");
    return new Alternative(Target.Kind.RATIO, ratio);
  }

  /** The chance whose odds are the null's times a constant. For Bernoulli tests. */
  public static Alternative oddsRatio(double ratio) {
    require(Checks.positive("odds-ratio", ratio) != 1, "odds-ratio must not be 1");
    return new Alternative(Target.Kind.ODDS_RATIO, ratio);
  }

  /** A rival forecast, which each observation brings as {@link Observation#h1(double)}. */
  public static Alternative observed() {
    return new Alternative(Target.Kind.OBSERVED, 0);
  }
}
