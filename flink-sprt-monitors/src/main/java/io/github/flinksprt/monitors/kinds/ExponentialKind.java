package io.github.flinksprt.monitors.kinds;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.Sprt;
import io.github.flinksprt.monitors.assumptions.Assumption;
import io.github.flinksprt.monitors.assumptions.NoOverdispersion;
import io.github.flinksprt.monitors.yaml.Section;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/** {@code test: exponential}, the SPRT of the mean of waiting times. */
final class ExponentialKind extends SprtKind {
  static final List<String> SETTINGS = List.of("h0", "h1");

  private static final long serialVersionUID = 1;

  ExponentialKind(Section section, MonitorContext context) {
    super(section, context, Sprt::exponential, null, false);
  }

  @Override
  double sd(double theta) {
    return theta;
  }

  @Override
  Function<RandomGenerator, DoubleSupplier> values(double theta) {
    require(theta > 0, "it is not above 0");
    return random -> () -> theta * random.nextExponential();
  }

  @Override
  List<Assumption> distribution() {
    return List.of(new NoOverdispersion("exponential", mean -> mean * mean / 1.5));
  }
}
