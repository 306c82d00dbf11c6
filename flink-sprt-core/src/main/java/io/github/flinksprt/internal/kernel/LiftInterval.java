package io.github.flinksprt.internal.kernel;

import org.apache.commons.numbers.gamma.LogBeta;

/** The relative lift of a treatment, and a confidence sequence for it. */
final class LiftInterval {
  /** Below this many non-zero values in either arm, a normal approximation is not offered. */
  private static final int ENOUGH = 30;

  private LiftInterval() {}

  static void describe(
      AbSettings experiment, ArmPair pair, double[] cells, boolean binary, ResultFields fields) {
    double control = pair.control().mean(cells);
    double treatment = pair.treatment().mean(cells);
    if (pair.control().count(cells) > 0 && pair.treatment().count(cells) > 0) {
      fields.estimate = (treatment - control) / Math.abs(control);
      fields.direction =
          treatment == control ? null : Family.GAUSSIAN.direction(treatment > control);
    }
    // A cap above 1 means that the metric is not binary, even if all values so far are 0 or 1.
    if (binary && !(experiment.capped() && experiment.cap() > 1)) {
      exact(
          experiment,
          pair.share(),
          pair.control().nonzero(cells),
          pair.treatment().nonzero(cells),
          fields);
    } else if (control > 0
        && treatment > 0
        && Math.min(pair.control().nonzero(cells), pair.treatment().nonzero(cells)) >= ENOUGH) {
      asymptotic(experiment, pair, cells, fields);
    }
  }

  /**
   * Among conversions the log odds of the treatment are those of the split plus {@code log(1 +
   * lift)}. This inverts the likelihood ratio of a mixture of two beta priors, one as wide as the
   * lift of interest and one wide enough for any.
   */
  private static void exact(
      AbSettings experiment, double share, double control, double treated, ResultFields fields) {
    double narrow = logMarginal(share, experiment.mde(), control, treated);
    double wide = logMarginal(share, 2, control, treated);
    double mixture =
        Math.max(narrow, wide) + Math.log((1 + Math.exp(-Math.abs(narrow - wide))) / 2);
    double least = mixture + Math.log(experiment.alphaPerTreatment());
    double splitOdds = Math.log(share / (1 - share));
    fields.lower =
        treated == 0 ? -1 : Math.expm1(lowestLogOdds(treated, control, least) - splitOdds);
    fields.upper =
        control == 0 ? Double.NaN : Math.expm1(-lowestLogOdds(control, treated, least) - splitOdds);
  }

  /** The log chance of the conversions' arms under a beta prior of about that sd in log odds. */
  private static double logMarginal(double share, double sd, double control, double treated) {
    double a = 1 / (sd * sd * (1 - share));
    double b = 1 / (sd * sd * share);
    return LogBeta.value(a + treated, b + control) - LogBeta.value(a, b);
  }

  /**
   * The least log odds of a hit at which the log likelihood reaches {@code least}, rounded down.
   */
  private static double lowestLogOdds(double hits, double misses, double least) {
    double outside = -700;
    double inside = misses == 0 ? 700 : Math.log(hits / misses);
    for (int i = 0; i < 50; i++) {
      double middle = (outside + inside) / 2;
      if (-hits * Math.log1p(Math.exp(-middle)) - misses * Math.log1p(Math.exp(middle)) < least) {
        outside = middle;
      } else {
        inside = middle;
      }
    }
    return outside;
  }

  /**
   * Robbins's normal mixture for the log of the ratio of means. Both arms are given the larger
   * relative variance, because an arm that has not yet met its large values underrates its own.
   */
  private static void asymptotic(
      AbSettings experiment, ArmPair pair, double[] cells, ResultFields fields) {
    double relative =
        Math.max(
            relativeVariance(pair.control(), cells), relativeVariance(pair.treatment(), cells));
    double variance =
        relative * (1 / pair.control().count(cells) + 1 / pair.treatment().count(cells));
    double alpha = experiment.alphaPerTreatment() / 2;
    if (variance == 0) {
      // A sample variance of zero does not bound the true variance, so there is no interval.
      return;
    }
    double halfWidth =
        Math.min(halfWidth(variance, experiment.mde(), alpha), halfWidth(variance, 1, alpha));
    double centre = Math.log(pair.treatment().mean(cells) / pair.control().mean(cells));
    fields.lower = Math.expm1(centre - halfWidth);
    fields.upper = Math.expm1(centre + halfWidth);
  }

  private static double relativeVariance(Moments arm, double[] cells) {
    double mean = arm.mean(cells);
    return arm.squaresAbout(cells, mean) / ((arm.count(cells) - 1) * mean * mean);
  }

  private static double halfWidth(double variance, double priorSd, double alpha) {
    double information = priorSd * priorSd / variance;
    return Math.sqrt(
        variance * (1 + 1 / information) * (Math.log1p(information) - 2 * Math.log(alpha)));
  }
}
