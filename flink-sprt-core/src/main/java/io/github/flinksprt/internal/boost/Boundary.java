package io.github.flinksprt.internal.boost;

import org.jspecify.annotations.Nullable;

/** Computes the next step's cuts from the distance to each threshold, in logs. */
public interface Boundary {
  /**
   * Writes the cuts.
   *
   * @param up the log of the factor that would reach the rejection threshold
   * @param down minus the log of the factor that would reach the futility threshold, or infinity
   */
  void cut(Law law, double up, double down, Cuts cuts);

  /** The thresholds as they stand, with no boost. */
  static Boundary plain() {
    return (law, up, down, cuts) -> cuts.set(up, -down);
  }

  /**
   * Boosted, without futility.
   *
   * @param fixed the law if it is the same at every step, which allows a table
   */
  static Boundary powerOne(Booster booster, @Nullable Law fixed) {
    return fixed != null
        ? new PowerOneTable(booster, fixed)
        : (law, up, down, cuts) ->
            cuts.set(up - booster.powerOne(law, up), Double.NEGATIVE_INFINITY);
  }

  /** Boosted, with futility at a level {@code gap} below the rejection threshold, in logs. */
  static Boundary fixedLevel(Booster booster, @Nullable Law fixed, double gap) {
    return new FixedLevelBoundary(booster, fixed != null, gap);
  }

  /** Boosted, with futility where the unboosted test would stop. */
  static Boundary movingLevel(Booster booster, @Nullable Law fixed) {
    Boundary exact = (law, up, down, cuts) -> booster.withFixedCut(law, up, -down, cuts);
    return fixed != null ? new PairTable(exact, fixed) : exact;
  }

  /** Boosted, with both error levels. Every law given to it must be a {@link RatioLaw}. */
  static Boundary bothErrors(Booster booster, @Nullable Law fixed) {
    Boundary exact = (law, up, down, cuts) -> booster.pair((RatioLaw) law, up, down, cuts);
    return fixed != null ? new LastStepTable((RatioLaw) fixed, new PairTable(exact, fixed)) : exact;
  }
}
