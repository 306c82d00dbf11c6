package io.github.flinksprt.monitors.kinds;

import io.github.flinksprt.ConfidenceSequence;
import io.github.flinksprt.Observation;
import io.github.flinksprt.monitors.assumptions.Assumption;
import io.github.flinksprt.monitors.assumptions.NoAutocorrelation;
import io.github.flinksprt.monitors.assumptions.NoCycle;
import io.github.flinksprt.monitors.assumptions.NormalTails;
import io.github.flinksprt.monitors.assumptions.RightSd;
import io.github.flinksprt.monitors.assumptions.SteadyLevel;
import io.github.flinksprt.monitors.yaml.Section;
import java.util.List;

/** {@code test: interval}, the confidence sequence for a normal mean. */
final class IntervalKind extends ValueKind {
  static final List<String> SETTINGS = List.of("sd", "tight-at", "side");

  private static final long serialVersionUID = 1;

  private final double sd;
  private final ConfidenceSequence test;

  IntervalKind(Section section, MonitorContext context) {
    super(section, context);
    sd = section.number("sd");
    test =
        ConfidenceSequence.gaussian(sd, section.whole("tight-at"))
            .side(section.constant("side", ConfidenceSequence.Side.BOTH));
  }

  @Override
  public ConfidenceSequence test() {
    return test;
  }

  @Override
  public Scenarios scenarios(ErrorLevels levels, double baseline) {
    throw new IllegalArgumentException("an interval never stops, so it has no sample size");
  }

  @Override
  public Chart chart(ErrorLevels levels) {
    return new Chart(Chart.Shows.VALUES, Double.NaN, Double.NaN);
  }

  @Override
  public List<Assumption> assumptions(ErrorLevels levels) {
    return List.of(
        new NoCycle(Observation::value),
        new NoAutocorrelation(Observation::value),
        new SteadyLevel(Observation::value),
        new RightSd(sd),
        new NormalTails(Observation::value));
  }
}
