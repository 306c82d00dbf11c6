package io.github.flinksprt.monitors.kinds;

import static io.github.flinksprt.internal.Checks.require;
import static java.util.Objects.requireNonNull;

import io.github.flinksprt.AbTest;
import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.monitors.kinds.Inputs.Role;
import io.github.flinksprt.monitors.text.Text;
import java.io.Serializable;
import java.util.Map;
import java.util.Set;
import java.util.random.RandomGenerator;

/**
 * The data that {@code simulate} draws for an experiment, by its kind of metric.
 *
 * @param quantile NaN unless quantiles are compared
 * @param roles the numbers that the monitor reads
 */
record AbScenarios(
    String control,
    ArmWeights split,
    AbTest.Effect effect,
    double mde,
    double quantile,
    Set<Role> roles)
    implements Serializable {
  private static final double CORRELATION = 0.5;
  private static final int MOST_VIEWS = 9;
  private static final double LOG_SD = 0.5;

  Scenarios at(ErrorLevels levels, double baseline) {
    double planned = effect == AbTest.Effect.DECREASE ? -mde : mde;
    boolean latency = !Double.isNaN(quantile);
    require(
        latency || !Double.isNaN(baseline),
        "an experiment has no baseline of its own; give the control's conversion rate as --baseline"
            + " RATE");
    require(
        (latency || baseline * (1 + planned) <= 1) && planned >= -1,
        "a lift of mde on this baseline is no rate from 0 to 1");
    SimulatedArms arms = new SimulatedArms(split, split.shares());
    return new Scenarios(
        meaning(baseline),
        0,
        planned,
        fixedSize(levels, baseline, planned),
        (label, lift) -> {
          require(lift >= -1, "it is below -1");
          if (!latency) {
            Scenarios.requireChance(baseline * (1 + lift));
          }
          return new Truth(
              label,
              lift,
              0,
              random ->
                  arms.stream(random, roles.contains(Role.TRIALS))
                      .andThen(
                          unit ->
                              draw(
                                  random,
                                  unit,
                                  baseline,
                                  control.equals(unit.arm()) ? 1 : 1 + lift)));
        });
  }

  private String meaning(double baseline) {
    return "the relative lift of each treatment over "
        + (Double.isNaN(quantile)
            ? "a conversion rate of " + Checks.show(baseline)
            : "log-normal values whose log has an sd of " + LOG_SD)
        + (roles.contains(Role.PER) ? ", with 1 to " + MOST_VIEWS + " tries per unit" : "")
        + (roles.contains(Role.COVARIATE)
            ? ", with a covariate whose correlation is " + CORRELATION
            : "")
        + (split.fixed() ? "" : ", under an even split")
        + (roles.contains(Role.TRIALS)
            ? "; n counts rows, in periods of " + Text.count(SimulatedArms.PERIOD_UNITS) + " units,"
            : "; n counts the units of all arms")
        + " until the last has decided";
  }

  private void draw(RandomGenerator random, Observation unit, double baseline, double factor) {
    if (!Double.isNaN(quantile)) {
      unit.value(factor * Math.exp(LOG_SD * random.nextGaussian()));
      return;
    }
    int tries =
        roles.contains(Role.TRIALS)
            ? (int) unit.trials()
            : roles.contains(Role.PER) ? 1 + random.nextInt(MOST_VIEWS) : 1;
    int untreated = 0;
    int converted = 0;
    for (int i = 0; i < tries; i++) {
      double u = random.nextDouble();
      untreated += u < baseline ? 1 : 0;
      converted += u < baseline * factor ? 1 : 0;
    }
    unit.value(converted).per(tries);
    if (roles.contains(Role.COVARIATE)) {
      double standard =
          (untreated - tries * baseline) / (Math.sqrt(tries) * Scenarios.coinSd(baseline));
      unit.covariate(
          CORRELATION * standard
              + Math.sqrt(1 - CORRELATION * CORRELATION) * random.nextGaussian());
    }
  }

  /** For the first treatment by name. */
  private double fixedSize(ErrorLevels levels, double baseline, double lift) {
    Map<String, Double> treatments = split.shares();
    double untreated = requireNonNull(treatments.remove(control));
    double treated = treatments.values().iterator().next();
    double alpha = levels.alpha() / ((effect == AbTest.Effect.EITHER ? 2 : 1) * treatments.size());
    double perUnit = Math.sqrt(1 / untreated + 1 / treated);
    if (!Double.isNaN(quantile)) {
      double sd =
          perUnit
              * LOG_SD
              * Scenarios.coinSd(quantile)
              / Scenarios.NORMAL.density(Scenarios.NORMAL.inverseCumulativeProbability(quantile));
      return Scenarios.fixedSize(alpha, levels.power(), sd, sd, Math.log1p(lift));
    }
    double lifted = baseline * (1 + lift);
    double sd0 =
        perUnit
            * Scenarios.coinSd((untreated * baseline + treated * lifted) / (untreated + treated));
    double sd1 = Math.sqrt(baseline * (1 - baseline) / untreated + lifted * (1 - lifted) / treated);
    return Scenarios.fixedSize(alpha, levels.power(), sd0, sd1, lifted - baseline)
        * (roles.contains(Role.COVARIATE) ? 1 - CORRELATION * CORRELATION : 1)
        / (roles.contains(Role.PER) ? (1 + MOST_VIEWS) / 2.0 : 1)
        / (roles.contains(Role.TRIALS)
            ? (double) SimulatedArms.PERIOD_UNITS / split.weights().size()
            : 1);
  }
}
