package io.github.flinksprt.internal.kernel;

/**
 * The settings of an A/B test.
 *
 * @param beta NaN for no futility stop
 * @param cap infinity for none
 */
public record AbSettings(
    Split split,
    int control,
    double mde,
    boolean increase,
    boolean decrease,
    double alpha,
    double beta,
    double cap,
    boolean boosted) {
  /** The level of each treatment's test and interval, so that {@code alpha} covers them all. */
  double alphaPerTreatment() {
    return alpha / (split.size() - 1);
  }

  /** The chance that a unit of this treatment or the control is in the treatment. */
  double share(int treatment) {
    return split.share(treatment) / (split.share(treatment) + split.share(control));
  }

  boolean hasFutility() {
    return !Double.isNaN(beta);
  }

  boolean capped() {
    return Double.isFinite(cap);
  }
}
