package io.github.flinksprt.monitors.kinds;

import static io.github.flinksprt.internal.Checks.require;
import static java.util.Objects.requireNonNull;

import io.github.flinksprt.AbTest;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.monitors.assumptions.Assumption;
import io.github.flinksprt.monitors.yaml.Section;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/** {@code test: ab}, the comparison of each treatment of an experiment with its control. */
final class AbKind extends ValueKind {
  static final List<String> SETTINGS =
      List.of("arm", "control", "split", "mde", "direction", "unit", "window", "cap");

  private static final long serialVersionUID = 1;

  private final String control;
  private final ArmWeights split;
  private final AbTest.Effect effect;
  private final double mde;
  private final long window;
  private final AbTest test;

  AbKind(Section section, MonitorContext context) {
    super(section, context);
    effect = section.constant("direction", AbTest.Effect.EITHER);
    control = section.text("control");
    split = ArmWeights.read(section);
    mde = section.numberOr("mde", AbTest.DEFAULT_MDE);
    AbTest ab = AbTest.of(control, split.weights()).direction(effect);
    if (section.has("mde")) {
      ab = ab.mde(mde);
    }
    if (section.has("cap")) {
      ab = ab.cap(section.number("cap"));
    }
    test = section.has("beta") ? ab.beta(section.number("beta")) : ab;
    window = section.duration("window", 0, 1);
  }

  @Override
  public AbTest test() {
    return test;
  }

  @Override
  public long window() {
    return window;
  }

  @Override
  public Scenarios scenarios(ErrorLevels levels, double baseline) {
    double planned = effect == AbTest.Effect.DECREASE ? -mde : mde;
    require(
        !Double.isNaN(baseline),
        "an experiment has no baseline of its own; give the control's conversion rate as --baseline"
            + " RATE");
    require(
        baseline * (1 + planned) <= 1 && planned >= -1,
        "a lift of mde on this baseline is no rate from 0 to 1");
    Function<RandomGenerator, String> assign = ArmWeights.assigner(split.shares());
    return new Scenarios(
        "the relative lift of each treatment over a conversion rate of "
            + Checks.show(baseline)
            + "; n counts the units of all arms until the last has decided",
        0,
        planned,
        fixedSize(levels, baseline, baseline * (1 + planned)),
        (label, lift) -> {
          double rate = Scenarios.requireChance(baseline * (1 + lift));
          return new Truth(
              label,
              lift,
              0,
              random ->
                  observation -> {
                    String arm = assign.apply(random);
                    observation
                        .arm(arm)
                        .value(
                            random.nextDouble() < (arm.equals(control) ? baseline : rate) ? 1 : 0);
                  });
        });
  }

  /** For the first treatment by name. */
  private double fixedSize(ErrorLevels levels, double baseline, double lifted) {
    Map<String, Double> treatments = split.shares();
    double untreated = requireNonNull(treatments.remove(control));
    double treated = treatments.values().iterator().next();
    double sd0 =
        Scenarios.coinSd((untreated * baseline + treated * lifted) / (untreated + treated))
            * Math.sqrt(1 / untreated + 1 / treated);
    double sd1 = Math.sqrt(baseline * (1 - baseline) / untreated + lifted * (1 - lifted) / treated);
    int questions = (effect == AbTest.Effect.EITHER ? 2 : 1) * treatments.size();
    return Scenarios.fixedSize(
        levels.alpha() / questions, levels.power(), sd0, sd1, lifted - baseline);
  }

  @Override
  public Chart chart(ErrorLevels levels) {
    return new Chart(Chart.Shows.LIFT, (test.arms().size() - 1) / levels.alpha(), Double.NaN);
  }

  @Override
  public List<Assumption> assumptions(ErrorLevels levels) {
    return List.of();
  }
}
