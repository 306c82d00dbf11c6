package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Result;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.boost.GaussianLaw;
import io.github.flinksprt.internal.boost.PoissonLaw;
import io.github.flinksprt.internal.boost.RatioLaw;
import io.github.flinksprt.internal.boost.ScaleLaw;
import io.github.flinksprt.internal.boost.TwoPointLaw;
import org.jspecify.annotations.Nullable;

/**
 * The one-parameter families. Each maps an observation to a sufficient statistic, standardised by
 * the null so that large locations and tiny scales cost no precision. {@code known} is the
 * parameter that is not tested: a Gaussian's sd, or the mean of a test of variance.
 *
 * <p>Frozen: the names of the constants are part of stored fingerprints.
 */
public enum Family {
  GAUSSIAN("Gaussian mean"),
  BERNOULLI("chance of a 1"),
  POISSON("Poisson mean"),
  EXPONENTIAL("exponential mean"),
  VARIANCE("Gaussian standard deviation");

  /** Statistics are held within this, so that their products and sums stay finite. */
  public static final double HUGE = 1e100;

  private final String parameterName;

  Family(String parameterName) {
    this.parameterName = parameterName;
  }

  public String parameterName() {
    return parameterName;
  }

  public RatioLaw newLaw() {
    return switch (this) {
      case GAUSSIAN -> new GaussianLaw();
      case BERNOULLI -> new TwoPointLaw();
      case POISSON -> new PoissonLaw();
      case EXPONENTIAL -> ScaleLaw.exponential();
      case VARIANCE -> ScaleLaw.squaredNormal();
    };
  }

  /** Why {@code theta} is no parameter of this family, or null. */
  public @Nullable String parameterProblem(String name, double theta) {
    String range =
        switch (this) {
          case GAUSSIAN -> Double.isFinite(theta) ? null : "be a finite number";
          case BERNOULLI -> theta >= 1 / HUGE && theta < 1 ? null : "lie strictly between 0 and 1";
          case POISSON -> theta >= 1 / HUGE && theta <= 1e12 ? null : "be above 0 and at most 1e12";
          case EXPONENTIAL, VARIANCE ->
              theta > 0 && Double.isFinite(theta) ? null : "be a finite number above 0";
        };
    return range == null ? null : name + " must " + range + ", but is " + Checks.show(theta);
  }

  /** Why {@code x} is no observation of this family, or null. */
  public @Nullable String valueProblem(double x) {
    return this == GAUSSIAN && Double.isFinite(x) ? null : rangeProblem(x);
  }

  private @Nullable String rangeProblem(double x) {
    String range =
        switch (this) {
          case GAUSSIAN, VARIANCE -> Double.isFinite(x) ? null : "a finite number";
          case BERNOULLI -> x == 0 || x == 1 ? null : "0 or 1";
          case POISSON ->
              x >= 0 && x <= 0x1p53 && x == Math.rint(x) ? null : "a whole number from 0";
          case EXPONENTIAL -> x >= 0 && Double.isFinite(x) ? null : "a finite number from 0";
        };
    return range == null ? null : "the value must be " + range + ", but is " + Checks.show(x);
  }

  /** Why these are no counts of ones and of trials, or null. */
  public static @Nullable String trialsProblem(double ones, double trials) {
    if (!(trials >= 0 && trials <= 1e12 && trials == Math.rint(trials))) {
      return "trials must be a whole number from 0 to 1e12, but is " + Checks.show(trials);
    }
    return ones >= 0 && ones <= trials && ones == Math.rint(ones)
        ? null
        : "the value must be a whole number from 0 to trials, which is "
            + Checks.show(trials)
            + ", but is "
            + Checks.show(ones);
  }

  public double statistic(double x, double h0, double known) {
    return mean(this == VARIANCE ? x - known : x, h0, known);
  }

  /** The mean of the statistic when the parameter is {@code theta}. */
  public double mean(double theta, double h0, double known) {
    double mean =
        switch (this) {
          case GAUSSIAN -> (theta - h0) / known;
          case BERNOULLI, POISSON -> theta;
          case EXPONENTIAL -> theta / h0;
          case VARIANCE -> (theta / h0) * (theta / h0);
        };
    return Math.abs(mean) <= HUGE ? mean : Math.copySign(HUGE, mean);
  }

  /** The inverse of {@link #mean}. */
  public double parameter(double mean, double h0, double known) {
    return switch (this) {
      case GAUSSIAN -> h0 + mean * known;
      case BERNOULLI, POISSON -> mean;
      case EXPONENTIAL -> mean * h0;
      case VARIANCE -> Math.sqrt(mean) * h0;
    };
  }

  /**
   * The plug-in alternative. For a constant null it is the paper's {@code (mean0 + sum) / t}; for a
   * forecast it carries the past shift, ratio or odds ratio over to the present {@code mean0}.
   *
   * @param sum of the past statistics
   * @param expected the sum of their null means
   * @param count how many they are
   */
  double learn(double mean0, double sum, double expected, double count) {
    double got = mean0 + sum;
    double due = mean0 + expected;
    double t = count + 1;
    return switch (this) {
      case GAUSSIAN -> got / t;
      case BERNOULLI -> {
        double odds = mean0 * got * (t - due) / due;
        double chance = odds / (odds + (1 - mean0) * (t - got));
        yield chance > 0 && chance < 1 ? chance : mean0;
      }
      case POISSON, EXPONENTIAL, VARIANCE -> mean0 * (got / due);
    };
  }

  /** The mean of a value under the null. */
  double expectedValue(double h0, double known) {
    return this == VARIANCE ? known : h0;
  }

  /**
   * The mean that lies as far from {@code mean0} as {@code learnt} does, on the other side. It goes
   * at most one standard deviation, and at most half way to the end of the parameter's range.
   */
  double mirror(double learnt, double mean0) {
    boolean up = learnt < mean0;
    double most =
        switch (this) {
          case GAUSSIAN -> 1;
          case BERNOULLI -> Math.min(Math.sqrt(mean0 * (1 - mean0)), (up ? 1 - mean0 : mean0) / 2);
          case POISSON -> up ? Math.sqrt(mean0) : Math.min(Math.sqrt(mean0), mean0 / 2);
          case EXPONENTIAL, VARIANCE -> up ? mean0 : mean0 / 2;
        };
    return mean0 + Math.copySign(Math.min(most, Math.abs(learnt - mean0)), mean0 - learnt);
  }

  public Result.Direction direction(boolean rising) {
    if (this == VARIANCE) {
      return rising ? Result.Direction.WIDER : Result.Direction.NARROWER;
    }
    return rising ? Result.Direction.UP : Result.Direction.DOWN;
  }
}
