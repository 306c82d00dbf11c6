package io.github.flinksprt;

/**
 * Chooses the boosted, the unboosted or the optimal test, or Wald's or Siegmund's approximate
 * thresholds.
 *
 * <p>Frozen: the names are part of stored fingerprints.
 */
public enum Method {
  /** Each factor is raised just enough that the test never overshoots. Exact, and the default. */
  BOOSTED,
  /** The thresholds {@code 1/α} and {@code β} as they stand. Exact, but slower to decide. */
  UNBOOSTED,
  /** Wald's thresholds {@code (1-β)/α} and {@code β/(1-α)}. A baseline that guarantees nothing. */
  WALD,
  /** Wald's, moved in by the mean overshoot of a Gaussian. A baseline that guarantees nothing. */
  SIEGMUND,
  /**
   * The thresholds at which the error rates are alpha and beta, solved for and certified. Exact,
   * and no test takes fewer observations on average. It is for an {@link Sprt} with fixed
   * hypotheses and {@code beta}.
   */
  OPTIMAL
}
