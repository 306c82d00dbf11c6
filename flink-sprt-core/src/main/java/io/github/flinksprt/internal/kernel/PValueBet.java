package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.internal.Checks;
import org.jspecify.annotations.Nullable;

/** A bet against p-values being uniform. On its own it takes each value as a p-value. */
public abstract class PValueBet implements Bet {
  /** The factor of a p-value in [0, 1], under the law of this step. */
  abstract double settle(double[] cells, double p);

  /** Which way the scores have moved, given that small p-values come from large scores. */
  abstract Result.Direction direction(double[] cells);

  @Override
  public final double baseline(Observation observation) {
    return 0.5;
  }

  @Override
  public final @Nullable String problem(Observation observation) {
    double p = observation.value();
    return p >= 0 && p <= 1 ? null : "a p-value must lie from 0 to 1, but is " + Checks.show(p);
  }

  @Override
  public final double logFactor(double[] cells, Observation observation, long entropy) {
    return Math.log(factor(cells, observation, entropy));
  }

  @Override
  public final double factor(double[] cells, Observation observation, long entropy) {
    return settle(cells, observation.value());
  }
}
