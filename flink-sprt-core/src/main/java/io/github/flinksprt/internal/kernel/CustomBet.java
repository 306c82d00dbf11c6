package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.FactorLaw;
import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.boost.Law;
import org.jspecify.annotations.Nullable;

/** The factors that a user's {@link FactorLaw} gives. It keeps no cells. */
public final class CustomBet implements Bet, Law {
  private final FactorLaw law;

  public CustomBet(FactorLaw law) {
    this.law = law;
  }

  @Override
  public int place(int first) {
    return first;
  }

  @Override
  public void start(double[] cells) {}

  @Override
  public @Nullable String problem(Observation observation) {
    double value = observation.value();
    return Double.isNaN(value) || Double.isNaN(law.logFactor(value))
        ? "the test has no factor for the value " + Checks.show(value)
        : null;
  }

  @Override
  public Law fixedLaw() {
    return this;
  }

  @Override
  public Law law(double[] cells, Observation observation) {
    return this;
  }

  @Override
  public double logFactor(double[] cells, Observation observation, long entropy) {
    return law.logFactor(observation.value());
  }

  @Override
  public double above(double c) {
    return law.above(c);
  }

  @Override
  public double between(double lo, double hi) {
    double belowHi = law.below(hi);
    // The difference can cancel, and a large boost would multiply its error: round it upwards.
    return lo == Double.NEGATIVE_INFINITY
        ? belowHi
        : belowHi - law.below(lo) + 4 * Math.ulp(belowHi);
  }
}
