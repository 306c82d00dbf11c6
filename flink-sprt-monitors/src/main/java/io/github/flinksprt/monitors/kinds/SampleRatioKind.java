package io.github.flinksprt.monitors.kinds;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.SampleRatioTest;
import io.github.flinksprt.monitors.assumptions.Assumption;
import io.github.flinksprt.monitors.yaml.Section;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/** {@code test: srm}, the test for a sample ratio mismatch among the arms of an experiment. */
final class SampleRatioKind implements TestKind {
  static final List<String> SETTINGS = List.of("arm", "split", "unit");

  private static final long serialVersionUID = 1;

  private final ArmWeights split;

  SampleRatioKind(Section section, MonitorContext context) {
    require(
        context.periods() == null,
        "every is not for ab, srm or population, which count single units");
    split = ArmWeights.read(section);
  }

  @Override
  public SampleRatioTest test() {
    return SampleRatioTest.of(split.weights());
  }

  @Override
  public Map<Inputs.Role, Inputs.Source> numbers() {
    return Map.of();
  }

  @Override
  public Scenarios scenarios(ErrorLevels levels, double baseline) {
    Map.Entry<String, Double> first = split.shares().entrySet().iterator().next();
    return new Scenarios(
        "the share of arm " + first.getKey(),
        first.getValue(),
        Double.NaN,
        Double.NaN,
        (label, share) -> {
          Map<String, Double> actual = split.shares();
          actual.replaceAll((arm, due) -> due * (1 - share) / (1 - first.getValue()));
          actual.put(first.getKey(), Scenarios.requireChance(share));
          Function<RandomGenerator, String> assign = ArmWeights.assigner(actual);
          return new Truth(
              label, share, 0, random -> observation -> observation.arm(assign.apply(random)));
        });
  }

  @Override
  public Chart chart(ErrorLevels levels) {
    return Chart.of(Chart.Shows.SHARE, levels);
  }

  @Override
  public List<Assumption> assumptions(ErrorLevels levels) {
    return List.of();
  }
}
