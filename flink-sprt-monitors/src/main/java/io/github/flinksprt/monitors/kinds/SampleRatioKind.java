package io.github.flinksprt.monitors.kinds;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.SampleRatioTest;
import io.github.flinksprt.monitors.assumptions.Assumption;
import io.github.flinksprt.monitors.text.Text;
import io.github.flinksprt.monitors.yaml.Section;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code test: srm}, the test for a sample ratio mismatch among the arms of an experiment. */
final class SampleRatioKind implements TestKind {
  static final List<String> SETTINGS = List.of("arm", "split", "arms", "unit", "trials");

  private static final long serialVersionUID = 1;

  private final ArmWeights split;
  private final @Nullable String trials;

  SampleRatioKind(Section section, MonitorContext context) {
    require(
        context.periods() == null,
        "every is not for ab, srm or population, which count single units");
    split = ArmWeights.read(section, false);
    trials = section.textOrNull("trials");
  }

  @Override
  public SampleRatioTest test() {
    SampleRatioTest test =
        split.fixed()
            ? SampleRatioTest.of(split.weights())
            : SampleRatioTest.ofMovingSplit(split.weights().keySet());
    return trials == null ? test : test.trials();
  }

  @Override
  public Map<Inputs.Role, Inputs.Source> numbers() {
    return trials == null ? Map.of() : Map.of(Inputs.Role.TRIALS, Inputs.Source.of(trials));
  }

  @Override
  public @Nullable String splitField() {
    return split.field();
  }

  @Override
  public Scenarios scenarios(ErrorLevels levels, double baseline) {
    Map.Entry<String, Double> first = split.shares().entrySet().iterator().next();
    return new Scenarios(
        "the share of arm "
            + first.getKey()
            + (split.fixed() ? "" : ", under an even split")
            + (trials == null
                ? ""
                : "; n counts rows, in periods of "
                    + Text.count(SimulatedArms.PERIOD_UNITS)
                    + " units"),
        first.getValue(),
        Double.NaN,
        Double.NaN,
        (label, share) -> {
          Map<String, Double> actual = split.shares();
          actual.replaceAll((arm, due) -> due * (1 - share) / (1 - first.getValue()));
          actual.put(first.getKey(), Scenarios.requireChance(share));
          SimulatedArms arms = new SimulatedArms(split, actual);
          return new Truth(label, share, 0, random -> arms.stream(random, trials != null));
        });
  }

  @Override
  public int simulatedCost() {
    return trials == null ? 1 : 50;
  }

  @Override
  public boolean boosts() {
    return split.fixed() && trials == null;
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
