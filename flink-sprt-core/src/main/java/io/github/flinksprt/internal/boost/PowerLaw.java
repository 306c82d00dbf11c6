package io.github.flinksprt.internal.boost;

/** The law of the bet {@code κ p^(κ-1)} on a uniform {@code p}, for κ in (0, 1). */
public final class PowerLaw implements Law {
  private final double kappa;
  private final double logKappa;

  public PowerLaw(double kappa) {
    this.kappa = kappa;
    this.logKappa = Math.log(kappa);
  }

  /** Infinite at {@code p = 0}. */
  public double factor(double p) {
    return kappa * Math.pow(p, kappa - 1);
  }

  /**
   * The log of the p below which {@code l > c}. The paper prints the exponent κ/(κ-1) for this
   * chance; 1/(κ-1) is right, and gives the paper's own factors of 1.013 and 2.199.
   */
  private double logCut(double c) {
    return Math.min(0, (c - logKappa) / (kappa - 1));
  }

  @Override
  public double above(double c) {
    return Math.exp(logCut(c));
  }

  @Override
  public double between(double lo, double hi) {
    double from = kappa * logCut(lo);
    return -Math.exp(from) * Math.expm1(kappa * logCut(hi) - from);
  }
}
