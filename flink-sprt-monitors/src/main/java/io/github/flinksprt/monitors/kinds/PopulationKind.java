package io.github.flinksprt.monitors.kinds;

import io.github.flinksprt.Alternative;
import io.github.flinksprt.Observation;
import io.github.flinksprt.Population;
import io.github.flinksprt.monitors.assumptions.Assumption;
import io.github.flinksprt.monitors.assumptions.NoAutocorrelation;
import io.github.flinksprt.monitors.yaml.Section;
import java.util.List;

/** {@code test: population}, the test of a share from draws without replacement. */
final class PopulationKind extends ValueKind {
  static final List<String> SETTINGS = List.of("size", "h0", "h1");

  private static final long serialVersionUID = 1;

  private final long size;
  private final double h0;

  /** NaN if learnt. */
  private final double h1;

  private final boolean rising;
  private final Population test;

  PopulationKind(Section section, MonitorContext context) {
    super(section, context);
    Alternative alternative = Hypotheses.alternative(section, numbers);
    h0 = section.number("h0");
    h1 = alternative.valueAt(h0).orElse(Double.NaN);
    rising =
        Double.isNaN(h1)
            ? !section.isBlock("h1") && section.text("h1").equalsIgnoreCase("greater")
            : h1 > h0;
    size = section.whole("size");
    test = Population.of(size, h0, alternative);
  }

  @Override
  public Population test() {
    return test;
  }

  @Override
  public Scenarios scenarios(ErrorLevels levels, double baseline) {
    double withReplacement =
        Scenarios.fixedSize(
            levels.alpha(), levels.power(), Scenarios.coinSd(h0), Scenarios.coinSd(h1), h1 - h0);
    return new Scenarios(
        "the share of ones",
        h0,
        h1,
        withReplacement / (1 + (withReplacement - 1) / (double) size),
        this::urn);
  }

  private Truth urn(String label, double share) {
    // A share between two counts is rounded into the null, so that H0 is what its row says.
    double exact = Scenarios.requireChance(share) * (double) size;
    long ones = (long) (rising ? Math.floor(exact + 1e-6) : Math.ceil(exact - 1e-6));
    return new Truth(
        label,
        share,
        0,
        random -> {
          long[] left = {size, ones};
          return observation -> {
            int one = random.nextLong(left[0]--) < left[1] ? 1 : 0;
            left[1] -= one;
            observation.value(one);
          };
        });
  }

  @Override
  public Chart chart(ErrorLevels levels) {
    return Chart.of(Chart.Shows.VALUES, levels);
  }

  @Override
  public List<Assumption> assumptions(ErrorLevels levels) {
    return List.of(new NoAutocorrelation(Observation::value));
  }
}
