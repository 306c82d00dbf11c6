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
import org.apache.commons.statistics.distribution.PoissonDistribution;

/** {@code test: poisson}, the SPRT of the mean of counts. */
final class PoissonKind extends SprtKind {
  static final List<String> SETTINGS = List.of("h0", "h1");

  private static final long serialVersionUID = 1;

  PoissonKind(Section section, MonitorContext context) {
    super(section, context, Sprt::poisson, Sprt::poissonForecast, false);
    requireNullBelow(section, Double.POSITIVE_INFINITY, "poisson");
  }

  @Override
  double sd(double theta) {
    return Math.sqrt(theta);
  }

  @Override
  Function<RandomGenerator, DoubleSupplier> values(double theta) {
    require(theta > 0, "it is not above 0");
    if (theta > 1e9) {
      // The sampler returns ints, so larger means use the normal approximation.
      return random -> () -> Math.rint(random.nextGaussian(theta, Math.sqrt(theta)));
    }
    PoissonDistribution poisson = PoissonDistribution.of(theta);
    return random -> poisson.createSampler(random::nextLong)::sample;
  }

  @Override
  List<Assumption> distribution() {
    return List.of(new NoOverdispersion("Poisson", mean -> mean));
  }
}
