package io.github.flinksprt.monitors.kinds;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Sprt;
import io.github.flinksprt.monitors.assumptions.Assumption;
import io.github.flinksprt.monitors.assumptions.NormalTails;
import io.github.flinksprt.monitors.yaml.Section;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/** {@code test: variance}, the SPRT of a normal standard deviation with a known mean. */
final class VarianceKind extends SprtKind {
  static final List<String> SETTINGS = List.of("h0", "h1", "mean");

  private static final long serialVersionUID = 1;

  private final double centre;

  VarianceKind(Section section, MonitorContext context) {
    super(section, context, (h0, h1) -> Sprt.variance(h0, h1, section.number("mean")), null, false);
    centre = section.number("mean");
  }

  @Override
  double sd(double theta) {
    return Math.sqrt(2) * theta * theta;
  }

  @Override
  double mean(double theta) {
    return theta * theta;
  }

  @Override
  String parameterName() {
    return "the standard deviation";
  }

  @Override
  Function<RandomGenerator, DoubleSupplier> values(double theta) {
    require(theta > 0, "it is not above 0");
    return random -> () -> random.nextGaussian(centre, theta);
  }

  @Override
  List<Assumption> distribution() {
    return List.of(new NormalTails(Observation::value));
  }
}
