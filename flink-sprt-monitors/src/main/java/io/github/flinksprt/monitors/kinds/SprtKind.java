package io.github.flinksprt.monitors.kinds;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.Alternative;
import io.github.flinksprt.Observation;
import io.github.flinksprt.Sprt;
import io.github.flinksprt.monitors.assumptions.Assumption;
import io.github.flinksprt.monitors.assumptions.NoAutocorrelation;
import io.github.flinksprt.monitors.assumptions.NoCycle;
import io.github.flinksprt.monitors.assumptions.SteadyLevel;
import io.github.flinksprt.monitors.kinds.Inputs.Role;
import io.github.flinksprt.monitors.yaml.Section;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The base of the five SPRT families. A subclass gives its test and its distribution. */
abstract class SprtKind extends ValueKind {
  private static final long serialVersionUID = 1;

  /** NaN for a forecast. */
  final double h0;

  /** NaN for a forecast, or if it is learnt. */
  final double h1;

  private final Sprt test;

  /** Builds a family's test against a null that is a number. */
  interface Fixed {
    Sprt build(double h0, Alternative h1);
  }

  /**
   * Reads the hypotheses and {@code beta}.
   *
   * @param forecast builds the test against a null from each record; null if the family has none
   * @param needsForecast whether one of the family's own settings names a field
   */
  SprtKind(
      Section section,
      MonitorContext context,
      Fixed fixed,
      @Nullable Function<Alternative, Sprt> forecast,
      boolean needsForecast) {
    super(section, context);
    Alternative alternative = Hypotheses.alternative(section, numbers);
    Sprt base;
    if (section.isBlock("h0") || numbers.containsKey(Role.H1) || needsForecast) {
      numbers.put(Role.H0, Hypotheses.source(section, "h0"));
      if (forecast == null) {
        throw section.error(
            "h0", "Only gaussian, bernoulli and poisson tests take h0 or h1 from a field.");
      }
      h0 = Double.NaN;
      h1 = Double.NaN;
      base = forecast.apply(alternative);
    } else {
      h0 = section.number("h0");
      h1 = alternative.valueAt(h0).orElse(Double.NaN);
      base = fixed.build(h0, alternative);
    }
    test = section.has("beta") ? base.beta(section.number("beta")) : base;
  }

  final boolean isForecast() {
    return Double.isNaN(h0);
  }

  /**
   * Refuses a forecast test whose null is a number that does not lie between 0 and {@code limit}.
   */
  final void requireNullBelow(Section section, double limit, String family) {
    require(
        !isForecast()
            || section.isBlock("h0")
            || (section.number("h0") > 0 && section.number("h0") < limit),
        "h0 is out of range for a " + family + " test");
  }

  /** The standard deviation of the sufficient statistic when the parameter is {@code theta}. */
  abstract double sd(double theta);

  /** The mean of that statistic. */
  double mean(double theta) {
    return theta;
  }

  String parameterName() {
    return "the mean";
  }

  /**
   * Starts streams of values whose parameter is {@code theta}.
   *
   * @throws IllegalArgumentException if it is no parameter of this family
   */
  abstract Function<RandomGenerator, DoubleSupplier> values(double theta);

  @Override
  public Sprt test() {
    return test;
  }

  @Override
  public Scenarios scenarios(ErrorLevels levels, double baseline) {
    require(
        !isForecast(), "its null comes from each record, so there is nothing to draw data from");
    return new Scenarios(
        parameterName(),
        h0,
        h1,
        Scenarios.fixedSize(levels.alpha(), levels.power(), sd(h0), sd(h1), mean(h1) - mean(h0)),
        (label, theta) ->
            new Truth(
                label,
                theta,
                0,
                values(theta)
                    .andThen(next -> observation -> observation.value(next.getAsDouble()))));
  }

  /** A value, less its Gaussian forecast and in units of that forecast's sd if it has one. */
  final double residual(Observation observation) {
    return isForecast()
        ? (observation.value() - observation.h0()) / observation.sd()
        : observation.value();
  }

  /** What the family assumes beyond independent values. */
  abstract List<Assumption> distribution();

  @Override
  public List<Assumption> assumptions(ErrorLevels levels) {
    List<Assumption> all = new ArrayList<>(distribution());
    // The ranks of a discrete value's residuals follow the forecast, even where that is right.
    if (!isForecast() || numbers.containsKey(Role.SD)) {
      all.addAll(
          0,
          List.of(
              new NoCycle(this::residual),
              new NoAutocorrelation(this::residual),
              new SteadyLevel(this::residual)));
    }
    return all;
  }

  @Override
  public final Chart chart(ErrorLevels levels) {
    return Chart.of(Chart.Shows.VALUES, levels);
  }
}
