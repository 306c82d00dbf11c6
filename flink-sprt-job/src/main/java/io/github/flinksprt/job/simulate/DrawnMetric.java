package io.github.flinksprt.job.simulate;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.MetricPlan;
import io.github.flinksprt.internal.UnitParts;
import io.github.flinksprt.monitors.text.Text;
import java.util.random.RandomGenerator;
import org.apache.commons.statistics.distribution.NormalDistribution;

/**
 * The values that are assumed for a goal or guardrail. Their mean, ratio or quantile is exactly the
 * level that is asked for, since none is above the cap.
 */
final class DrawnMetric {
  private static final double USUAL_RATE = 0.1;
  private static final int MOST_TRIES = 9;
  private static final double LOG_SD = 0.5;
  private static final double CORRELATION = 0.5;

  /**
   * An amount that is not 0 has this share of the largest as its mean, unless the level is more.
   */
  private static final double AMOUNT = 0.25;

  private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);

  final MetricPlan plan;

  /** The control's level. */
  final double baseline;

  /** Whether the user has left the baseline open. */
  final boolean guessed;

  /** Whether a try gives 0 or 1, and not an amount. */
  private final boolean converts;

  private final int mostTries;

  /** The most that one try gives. */
  private final double top;

  /** The quantile of a standard normal value, or NaN for a metric of means. */
  private final double z;

  DrawnMetric(MetricPlan plan, Baselines baselines) {
    this.plan = plan;
    z =
        Double.isNaN(plan.quantile())
            ? Double.NaN
            : NORMAL.inverseCumulativeProbability(plan.quantile());
    Double own = baselines.levels().get(plan.name());
    boolean per = plan.extras().per();
    converts =
        plan.extras().trials()
            || plan.cap() == 1
            || (per && plan.cap() > 1 && (own == null || own < 1));
    guessed = own == null && Double.isNaN(baselines.rate()) && !isQuantile();
    double usual = (guessed ? USUAL_RATE : baselines.rate()) * (converts ? 1 : AMOUNT * plan.cap());
    if (own != null) {
      baseline = own;
    } else if (isQuantile()) {
      baseline = 1;
    } else {
      // An absolute margin is for an event that is about as rare.
      baseline =
          guessed && plan.absolute() && plan.lowerIsBetter() ? Math.min(usual, plan.size()) : usual;
    }
    mostTries =
        per
            ? (int)
                Math.max(1, Math.min(MOST_TRIES, plan.cap() * (converts ? 1 : AMOUNT / baseline)))
            : 1;
    top = converts ? 1 : plan.cap() / mostTries;
    requirePossible(baseline);
    require(
        baseline > 0 || !(plan.goal() || isQuantile()), plan.name() + " needs a baseline above 0");
  }

  private DrawnMetric(DrawnMetric like, MetricPlan plan, double baseline) {
    this.plan = plan;
    this.baseline = baseline;
    guessed = like.guessed;
    converts = like.converts;
    mostTries = like.mostTries;
    top = like.top;
    z = like.z;
  }

  /** One whose levels are so many {@code times} these, and then so much {@code wider} apart. */
  DrawnMetric stretched(double times, double wider) {
    return new DrawnMetric(
        this,
        new MetricPlan(
            plan.name(),
            plan.goal(),
            plan.lowerIsBetter(),
            plan.size() * wider * (plan.absolute() ? times : 1),
            plan.absolute(),
            plan.cap(),
            plan.quantile(),
            plan.extras(),
            plan.window(),
            plan.lookback()),
        baseline * times);
  }

  private boolean isQuantile() {
    return !Double.isNaN(z);
  }

  private double requirePossible(double level) {
    require(
        level >= 0 && level <= top,
        plan.name()
            + " would be "
            + Checks.show(level)
            + (level < 0 ? ", which is below 0" : ", which is above " + Checks.show(top)));
    return level;
  }

  /** The level after that relative change for the better. */
  double gaining(double gain) {
    return requirePossible(baseline * (1 + (plan.lowerIsBetter() ? -gain : gain)));
  }

  /** The level after a harm of so many margins. */
  double harmed(double margins) {
    require(difference() > 0, "a relative harm of a baseline of 0 is none");
    return requirePossible(baseline + (plan.lowerIsBetter() ? margins : -margins) * difference());
  }

  /** The mde or the margin, in the metric's own units. */
  double difference() {
    return plan.absolute() ? plan.size() : plan.size() * baseline;
  }

  /** The share of the tries that are not 0, at that level. */
  double rate(double level) {
    return isQuantile() ? 1 : converts ? level : Math.min(1, level / top / AMOUNT);
  }

  /** How far the baseline is from the nearer end of the levels. */
  double room() {
    return Math.min(baseline, top - baseline);
  }

  /** The mde or the margin, in standard deviations of one unit. */
  double standardDifference() {
    if (isQuantile()) {
      return plan.size()
          * NORMAL.density(z)
          / LOG_SD
          / Math.sqrt(plan.quantile() * (1 - plan.quantile()));
    }
    // Near a rate of 0 or 1, the spread that counts is the one at the margin.
    double variance =
        Math.max(variance(baseline), plan.absolute() ? plan.size() * (top - plan.size()) : 0)
            * (plan.extras().covariate() ? 1 - CORRELATION * CORRELATION : 1)
            / ((1 + mostTries) / 2.0);
    return difference() == 0 ? 0 : difference() / Math.sqrt(variance);
  }

  private double variance(double level) {
    double mean = level / top;
    double square = converts ? mean : mean / (2 - Math.max(AMOUNT, mean));
    return top * top * (square - mean * mean);
  }

  /** Sets the numbers of one unit at that level. */
  void draw(RandomGenerator random, double level, UnitParts unit, int index) {
    if (isQuantile()) {
      unit.value(index, level * Math.exp(LOG_SD * (random.nextGaussian() - z)));
      return;
    }
    int tries = mostTries == 1 ? 1 : 1 + random.nextInt(mostTries);
    boolean covariate = plan.extras().covariate();
    // The covariate is this often the unit's own untreated value, and else another unit's.
    boolean alike = covariate && random.nextDouble() < CORRELATION;
    double value = 0;
    double before = 0;
    for (int i = 0; i < tries; i++) {
      double u = random.nextDouble();
      value += value(level, u);
      before += covariate ? value(baseline, alike ? u : random.nextDouble()) : 0;
    }
    unit.value(index, value)
        .per(index, plan.extras().per() || plan.extras().trials() ? tries : Double.NaN)
        .covariate(index, covariate ? before : Double.NaN);
  }

  /** An amount is the largest times a power k of a uniform number, whose mean is 1 / (k + 1). */
  private double value(double level, double u) {
    if (converts) {
      return u < level ? 1 : 0;
    }
    double mean = Math.max(AMOUNT, level / top);
    double rate = level / top / mean;
    return u < rate ? top * Math.pow(1 - u / rate, 1 / mean - 1) : 0;
  }

  /** What is assumed, as a sentence. */
  String describe() {
    String level = Text.threeDigits(baseline);
    String shape;
    if (isQuantile()) {
      shape = "log-normal values whose log has an sd of " + LOG_SD;
    } else if (converts) {
      shape = "a rate of " + level;
    } else {
      shape =
          "a mean of "
              + level
              + ", from amounts up to "
              + Text.threeDigits(top)
              + (rate(baseline) < 1
                  ? " that average "
                      + Text.threeDigits(AMOUNT * top)
                      + " and come at a rate of "
                      + Text.threeDigits(rate(baseline))
                  : "");
    }
    return plan.name()
        + " has "
        + shape
        + (plan.extras().per() ? ", in each of a unit's 1 to " + mostTries + " tries" : "")
        + (plan.extras().covariate()
            ? ", and a "
                + (plan.lookback() > 0 ? "lookback" : "covariate")
                + " whose correlation is "
                + CORRELATION
            : "")
        + ".";
  }
}
