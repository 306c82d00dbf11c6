package io.github.flinksprt.monitors.kinds;

import io.github.flinksprt.ConfidenceSequence;
import io.github.flinksprt.monitors.yaml.Section;
import java.util.List;

/** {@code test: interval}, the confidence sequence for a normal mean. */
final class IntervalKind extends ValueKind {
  static final List<String> SETTINGS = List.of("sd", "tight-at", "side");

  private static final long serialVersionUID = 1;

  private final ConfidenceSequence test;

  IntervalKind(Section section) {
    super(section);
    test =
        ConfidenceSequence.gaussian(section.number("sd"), section.whole("tight-at"))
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
}
