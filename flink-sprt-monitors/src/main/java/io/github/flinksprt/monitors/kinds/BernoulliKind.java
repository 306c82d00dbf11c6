package io.github.flinksprt.monitors.kinds;

import io.github.flinksprt.Sprt;
import io.github.flinksprt.monitors.assumptions.Assumption;
import io.github.flinksprt.monitors.assumptions.BinomialSpread;
import io.github.flinksprt.monitors.yaml.Section;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/** {@code test: bernoulli}, the SPRT of the chance of a 1. */
final class BernoulliKind extends SprtKind {
  static final List<String> SETTINGS = List.of("h0", "h1", "trials");

  private static final long serialVersionUID = 1;
  private static final int SIMULATED_TRIALS = 100;

  private final boolean trials;

  BernoulliKind(Section section, MonitorContext context) {
    super(section, context, Sprt::bernoulli, Sprt::bernoulliForecast, false);
    requireNullBelow(section, 1, "bernoulli");
    trials = section.has("trials");
    if (trials) {
      numbers.put(Inputs.Role.TRIALS, Inputs.Source.of(section.text("trials")));
    }
  }

  @Override
  public Sprt test() {
    return trials ? super.test().trials() : super.test();
  }

  @Override
  public Scenarios scenarios(ErrorLevels levels, double baseline) {
    Scenarios single = super.scenarios(levels, baseline);
    if (!trials) {
      return single;
    }
    return new Scenarios(
        "the mean; n counts rows of " + SIMULATED_TRIALS + " trials",
        h0,
        h1,
        single.fixedSize() / SIMULATED_TRIALS,
        (label, chance) -> {
          Scenarios.requireChance(chance);
          return new Truth(
              label,
              chance,
              0,
              random ->
                  row ->
                      row.trials(SIMULATED_TRIALS)
                          .value(Scenarios.binomial(random, SIMULATED_TRIALS, chance)));
        });
  }

  @Override
  public List<Assumption> assumptions(ErrorLevels levels) {
    return trials ? List.of(new BinomialSpread()) : super.assumptions(levels);
  }

  @Override
  double sd(double theta) {
    return Scenarios.coinSd(theta);
  }

  @Override
  Function<RandomGenerator, DoubleSupplier> values(double theta) {
    double chance = Scenarios.requireChance(theta);
    return random -> () -> random.nextDouble() < chance ? 1 : 0;
  }

  @Override
  List<Assumption> distribution() {
    return List.of();
  }
}
