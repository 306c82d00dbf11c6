package io.github.flinksprt.monitors.kinds;

import io.github.flinksprt.Sprt;
import io.github.flinksprt.monitors.assumptions.Assumption;
import io.github.flinksprt.monitors.yaml.Section;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/** {@code test: bernoulli}, the SPRT of the chance of a 1. */
final class BernoulliKind extends SprtKind {
  static final List<String> SETTINGS = List.of("h0", "h1");

  private static final long serialVersionUID = 1;

  BernoulliKind(Section section, MonitorContext context) {
    super(section, context, Sprt::bernoulli, Sprt::bernoulliForecast, false);
    requireNullBelow(section, 1, "bernoulli");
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
