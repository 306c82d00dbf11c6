package io.github.flinksprt.job.simulate;

import static io.github.flinksprt.internal.Checks.require;
import static java.util.Objects.requireNonNull;

import io.github.flinksprt.Conformal;
import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.job.config.Model;
import io.github.flinksprt.job.config.MonitorConfig;
import io.github.flinksprt.job.io.Text;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.apache.commons.statistics.distribution.DiscreteDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.PoissonDistribution;

/**
 * What can be simulated for one monitor.
 *
 * @param meaning what a truth is, in words
 * @param h1 NaN if the monitor names none
 * @param fixedSize what a test of one look needs for the same errors, by the normal approximation;
 *     or NaN
 */
record Scenarios(
    String meaning,
    double h0,
    double h1,
    double fixedSize,
    BiFunction<String, Double, Truth> truth) {
  private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);
  private static final long CHANGE_AT = 1000;

  /** The power of the fixed-sample test. */
  static double power(MonitorConfig monitor) {
    return Double.isNaN(monitor.beta()) ? 0.8 : 1 - monitor.beta();
  }

  /**
   * The scenarios of a monitor. {@code baseline} is the control's rate in an experiment, or NaN.
   *
   * @throws IllegalArgumentException with the reason, if no data can be drawn
   */
  static Scenarios of(MonitorConfig monitor, double baseline) {
    Model model = monitor.model();
    if (model instanceof Model.Parametric parametric) {
      return parametric(monitor, parametric);
    } else if (model instanceof Model.Urn urn) {
      return urn(monitor, urn);
    } else if (model instanceof Model.Ranks ranks) {
      return ranks(ranks.score());
    } else if (model instanceof Model.Arms arms) {
      return experiment(monitor, arms, baseline);
    } else if (model instanceof Model.Shares shares) {
      return shares(shares.shares());
    }
    throw new IllegalArgumentException(((Model.Unknown) model).reason());
  }

  private static double size(
      double alpha, double power, double sd0, double sd1, double difference) {
    return Math.pow(
        (NORMAL.inverseSurvivalProbability(alpha) * sd0
                + NORMAL.inverseCumulativeProbability(power) * sd1)
            / difference,
        2);
  }

  private static double coinSd(double chance) {
    return Math.sqrt(chance * (1 - chance));
  }

  private static double chance(double value) {
    require(
        value >= 0 && value <= 1,
        "it gives a chance of " + Checks.show(value) + ", which is not from 0 to 1");
    return value;
  }

  private static Scenarios parametric(MonitorConfig monitor, Model.Parametric model) {
    boolean variance = model.family().equals("variance");
    DoubleUnaryOperator sd =
        theta ->
            switch (model.family()) {
              case "gaussian" -> model.known();
              case "bernoulli" -> coinSd(theta);
              case "poisson" -> Math.sqrt(theta);
              case "exponential" -> theta;
              default -> Math.sqrt(2) * theta * theta;
            };
    double difference = (model.h1() - model.h0()) * (variance ? model.h1() + model.h0() : 1);
    double size =
        size(
            monitor.alpha(),
            power(monitor),
            sd.applyAsDouble(model.h0()),
            sd.applyAsDouble(model.h1()),
            difference);
    return new Scenarios(
        variance ? "the standard deviation" : "the mean",
        model.h0(),
        model.h1(),
        size,
        (label, theta) -> new Truth(label, theta, 0, draws(model, theta)));
  }

  private static Function<RandomGenerator, Consumer<Observation>> draws(
      Model.Parametric model, double theta) {
    if (model.family().equals("gaussian")) {
      return random -> observation -> observation.value(random.nextGaussian(theta, model.known()));
    } else if (model.family().equals("bernoulli")) {
      double chance = chance(theta);
      return random -> observation -> observation.value(random.nextDouble() < chance ? 1 : 0);
    }
    require(theta > 0, "it is not above 0");
    if (model.family().equals("poisson")) {
      PoissonDistribution poisson = PoissonDistribution.of(theta);
      return random -> {
        if (theta > 1e9) {
          // The library's counts are ints, and at this size the normal is as good.
          return observation ->
              observation.value(Math.rint(random.nextGaussian(theta, Math.sqrt(theta))));
        }
        DiscreteDistribution.Sampler sampler = poisson.createSampler(random::nextLong);
        return observation -> observation.value(sampler.sample());
      };
    }
    boolean exponential = model.family().equals("exponential");
    return random ->
        observation ->
            observation.value(
                exponential
                    ? theta * random.nextExponential()
                    : random.nextGaussian(model.known(), theta));
  }

  private static Scenarios urn(MonitorConfig monitor, Model.Urn urn) {
    double withReplacement =
        size(
            monitor.alpha(),
            power(monitor),
            coinSd(urn.h0()),
            coinSd(urn.h1()),
            urn.h1() - urn.h0());
    double size = (double) urn.size();
    return new Scenarios(
        "the share of ones",
        urn.h0(),
        urn.h1(),
        withReplacement / (1 + (withReplacement - 1) / size),
        (label, share) -> {
          // A share between two counts is rounded into the null, so that H0 is what its row says.
          double exact = chance(share) * size;
          long ones = (long) (urn.rising() ? Math.floor(exact + 1e-6) : Math.ceil(exact - 1e-6));
          return new Truth(
              label,
              share,
              0,
              random -> {
                long[] left = {urn.size(), ones};
                return observation -> {
                  int one = random.nextLong(left[0]--) < left[1] ? 1 : 0;
                  left[1] -= one;
                  observation.value(one);
                };
              });
        });
  }

  private static Scenarios ranks(Conformal.Score score) {
    boolean pValues = score == Conformal.Score.P_VALUE;
    String meaning =
        pValues
            ? "the shift of the normal scores behind the p-values"
            : "the shift of normal scores after "
                + Text.count(CHANGE_AT)
                + " values, in standard deviations; n counts from there";
    return new Scenarios(
        meaning,
        0,
        1,
        Double.NaN,
        (label, shift) -> {
          long warmUp = pValues || shift == 0 ? 0 : CHANGE_AT;
          return new Truth(
              label,
              shift,
              warmUp,
              random -> {
                long[] drawn = {0};
                return observation -> {
                  double z = random.nextGaussian() + (drawn[0]++ < warmUp ? 0 : shift);
                  observation.value(
                      pValues
                          ? NORMAL.survivalProbability(z)
                          : score == Conformal.Score.CHANGE && drawn[0] > 1
                              ? observation.value() + z
                              : z);
                };
              });
        });
  }

  private static Function<RandomGenerator, String> assigner(Map<String, Double> shares) {
    String[] arms = shares.keySet().toArray(String[]::new);
    double[] ends = shares.values().stream().mapToDouble(Double::doubleValue).toArray();
    Arrays.parallelPrefix(ends, Double::sum);
    return random -> {
      double u = random.nextDouble();
      int arm = 0;
      while (arm < arms.length - 1 && u >= ends[arm]) {
        arm++;
      }
      return arms[arm];
    };
  }

  private static Scenarios experiment(MonitorConfig monitor, Model.Arms model, double baseline) {
    require(
        !Double.isNaN(baseline),
        "an experiment has no baseline of its own; give the control's conversion rate as --baseline"
            + " RATE");
    require(
        baseline * (1 + model.lift()) <= 1 && model.lift() >= -1,
        "a lift of mde on this baseline is no rate from 0 to 1");
    Function<RandomGenerator, String> assign = assigner(model.shares());
    double control = requireNonNull(model.shares().get(model.control()));
    String treatment =
        model.shares().keySet().stream()
            .filter(arm -> !arm.equals(model.control()))
            .findFirst()
            .orElseThrow();
    double treated = requireNonNull(model.shares().get(treatment));
    double lifted = baseline * (1 + model.lift());
    double sd0 =
        coinSd((control * baseline + treated * lifted) / (control + treated))
            * Math.sqrt(1 / control + 1 / treated);
    double sd1 = Math.sqrt(baseline * (1 - baseline) / control + lifted * (1 - lifted) / treated);
    double size =
        size(
            monitor.alpha() / (model.sides() * (model.shares().size() - 1)),
            power(monitor),
            sd0,
            sd1,
            lifted - baseline);
    String meaning =
        "the relative lift of each treatment over a conversion rate of "
            + Checks.show(baseline)
            + "; n counts the units of all arms until the last has decided";
    return new Scenarios(
        meaning,
        0,
        model.lift(),
        size,
        (label, lift) -> {
          double rate = chance(baseline * (1 + lift));
          return new Truth(
              label,
              lift,
              0,
              random ->
                  observation -> {
                    String arm = assign.apply(random);
                    observation
                        .arm(arm)
                        .value(
                            random.nextDouble() < (arm.equals(model.control()) ? baseline : rate)
                                ? 1
                                : 0);
                  });
        });
  }

  private static Scenarios shares(Map<String, Double> planned) {
    Map.Entry<String, Double> first = planned.entrySet().iterator().next();
    return new Scenarios(
        "the share of arm " + first.getKey(),
        first.getValue(),
        Double.NaN,
        Double.NaN,
        (label, share) -> {
          Map<String, Double> actual = new TreeMap<>(planned);
          actual.replaceAll((arm, due) -> due * (1 - share) / (1 - first.getValue()));
          actual.put(first.getKey(), chance(share));
          Function<RandomGenerator, String> assign = assigner(actual);
          return new Truth(
              label, share, 0, random -> observation -> observation.arm(assign.apply(random)));
        });
  }
}
