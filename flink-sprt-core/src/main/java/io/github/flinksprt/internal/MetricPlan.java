package io.github.flinksprt.internal;

import java.io.Serializable;

/**
 * The checked settings of one metric of an experiment. Durations are in milliseconds, and 0 if
 * there is none.
 *
 * @param size a goal's mde, or a guardrail's margin
 * @param absolute whether that is in the units of the values
 * @param cap infinity for none
 * @param quantile NaN to compare means
 */
public record MetricPlan(
    String name,
    boolean goal,
    boolean lowerIsBetter,
    double size,
    boolean absolute,
    double cap,
    double quantile,
    Extras extras,
    long window,
    long lookback)
    implements Serializable {
  /** Frozen: stored fingerprints are made of this. A new setting counts only when it is set. */
  long fingerprint(long seed) {
    long hash = Hashes.mix(seed, name);
    for (boolean flag :
        new boolean[] {
          goal, lowerIsBetter, absolute, extras.covariate(), extras.per(), extras.trials()
        }) {
      hash = Hashes.mix(hash, flag ? 1 : 0);
    }
    for (double number : new double[] {size, cap, quantile, (double) window, (double) lookback}) {
      hash = Hashes.mix(hash, Double.doubleToLongBits(number));
    }
    return hash;
  }
}
