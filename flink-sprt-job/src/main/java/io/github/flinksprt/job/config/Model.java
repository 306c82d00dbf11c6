package io.github.flinksprt.job.config;

import io.github.flinksprt.Conformal;
import java.io.Serializable;
import java.util.Map;

/** What a monitor's settings say of its data, so that {@code simulate} can draw some. */
public sealed interface Model extends Serializable {
  /**
   * One of the five families.
   *
   * @param h1 NaN if learnt
   * @param known the sd of a Gaussian, or the mean of a test of variance
   */
  record Parametric(String family, double h0, double h1, double known) implements Model {}

  /** Draws without replacement. {@code h1} is NaN if learnt. */
  record Urn(long size, double h0, double h1, boolean rising) implements Model {}

  /** Any exchangeable stream. */
  record Ranks(Conformal.Score score) implements Model {}

  /**
   * An experiment.
   *
   * @param lift the signed lift of interest
   */
  record Arms(Map<String, Double> shares, String control, double lift, int sides)
      implements Model {}

  /** The arms alone. */
  record Shares(Map<String, Double> shares) implements Model {}

  /** Nothing to draw from, and why. */
  record Unknown(String reason) implements Model {}
}
