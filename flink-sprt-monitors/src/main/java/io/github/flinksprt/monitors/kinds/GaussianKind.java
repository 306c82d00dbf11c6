package io.github.flinksprt.monitors.kinds;

import io.github.flinksprt.Sprt;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.monitors.assumptions.Assumption;
import io.github.flinksprt.monitors.assumptions.NormalTails;
import io.github.flinksprt.monitors.assumptions.RightSd;
import io.github.flinksprt.monitors.yaml.Section;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/** {@code test: gaussian}, the SPRT of a normal mean with a known standard deviation. */
final class GaussianKind extends SprtKind {
  static final List<String> SETTINGS = List.of("h0", "h1", "sd");

  private static final long serialVersionUID = 1;

  private final Inputs.Source sd;

  GaussianKind(Section section, MonitorContext context) {
    super(
        section,
        context,
        (h0, h1) -> Sprt.gaussian(h0, h1, section.number("sd")),
        Sprt::gaussianForecast,
        section.isBlock("sd"));
    if (!section.isBlock("sd")) {
      Checks.positive("sd", section.number("sd"));
    }
    sd = Hypotheses.source(section, "sd");
    if (isForecast()) {
      numbers.put(Inputs.Role.SD, sd);
    }
  }

  @Override
  double sd(double theta) {
    return sd.constant();
  }

  @Override
  Function<RandomGenerator, DoubleSupplier> values(double theta) {
    return random -> () -> random.nextGaussian(theta, sd.constant());
  }

  @Override
  List<Assumption> distribution() {
    return List.of(
        new RightSd(isForecast() ? Double.NaN : sd.constant()), new NormalTails(this::residual));
  }
}
