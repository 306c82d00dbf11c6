package io.github.flinksprt.internal.boost;

import java.util.Arrays;

/**
 * The regularized incomplete gamma functions for a large shape {@code a} and an argument near it,
 * by Temme's uniform expansion (NIST DLMF, section 8.12). Commons Numbers allocates at each call,
 * and a few standard deviations out it falls back on a series that loses digits from a = 1e6 and
 * fails near 1e12.
 *
 * <pre>
 * Q(a, x) = erfc(η √(a/2)) / 2 + exp(-a η²/2) / √(2πa) · Σ c_k(η) / a^k
 * η²/2 = μ - log(1 + μ), with μ = (x - a)/a and η of its sign
 * </pre>
 */
final class TemmeExpansion {
  /** With these, the first term left out is below 1e-14 wherever it {@link #covers}. */
  private static final int ORDERS = 5;

  private static final int POWERS = 13;

  /** The Taylor coefficients of each {@code c_k}. */
  private static final double[][] COEFFICIENTS = coefficients();

  private TemmeExpansion() {}

  static boolean covers(double a, double x) {
    return a >= 300 && Math.abs(x - a) <= 0.3 * a;
  }

  /** {@code P(a, x)} if {@code lower}, else {@code Q(a, x)}. */
  static double gamma(double a, double x, boolean lower) {
    double mu = (x - a) / a;
    double halfSquare = halfSquare(mu);
    double eta = Math.copySign(Math.sqrt(2 * halfSquare), mu);
    double sum = 0;
    for (int k = ORDERS - 1; k >= 0; k--) {
      double c = 0;
      for (int n = POWERS - 1; n >= 0; n--) {
        c = c * eta + COEFFICIENTS[k][n];
      }
      sum = sum / a + c;
    }
    double rest = Math.exp(-a * halfSquare) / Math.sqrt(2 * Math.PI * a) * sum;
    double z = eta * Math.sqrt(a);
    return lower ? GaussianLaw.upperTail(-z) - rest : GaussianLaw.upperTail(z) + rest;
  }

  /** {@code μ - log(1 + μ)} as a series, since the difference cancels. */
  private static double halfSquare(double mu) {
    double sum = 0;
    double power = mu * mu;
    for (int n = 2; Math.abs(power) > sum * 0x1p-53; n++) {
      sum += power / n;
      power *= -mu;
    }
    return sum;
  }

  private static double[][] coefficients() {
    int terms = POWERS + 2 * ORDERS;
    // The series of μ in η follows from μ dμ/dη = η (1 + μ).
    double[] mu = new double[terms + 2];
    mu[1] = 1;
    for (int n = 2; n < mu.length; n++) {
      double known = mu[n - 1];
      for (int k = 2; k < n; k++) {
        known -= k * mu[k] * mu[n + 1 - k];
      }
      mu[n] = known / (n + 1);
    }
    double[] etaOverMu = new double[terms + 1];
    etaOverMu[0] = 1;
    for (int n = 1; n <= terms; n++) {
      for (int k = 1; k <= n; k++) {
        etaOverMu[n] -= mu[k + 1] * etaOverMu[n - k];
      }
    }
    // c_0 = 1/μ - 1/η. Each next one is c'/η, plus the multiple of 1/μ that cancels its pole.
    double[][] c = new double[ORDERS][];
    c[0] = Arrays.copyOfRange(etaOverMu, 1, terms + 1);
    for (int k = 1; k < ORDERS; k++) {
      c[k] = new double[terms - 2 * k];
      for (int n = 0; n < c[k].length; n++) {
        c[k][n] = (n + 2) * c[k - 1][n + 2] - c[k - 1][1] * c[0][n];
      }
    }
    return c;
  }
}
