package io.github.flinksprt.monitors.kinds;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.AbTest;
import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.internal.EvaluatorInternals;
import io.github.flinksprt.monitors.assumptions.Assumption;
import io.github.flinksprt.monitors.assumptions.SoundCap;
import io.github.flinksprt.monitors.kinds.Inputs.Role;
import io.github.flinksprt.monitors.yaml.Section;
import java.util.EnumSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code test: ab}, the comparison of each treatment of an experiment with its control. */
final class AbKind extends ValueKind {
  static final List<String> SETTINGS =
      List.of(
          "arm",
          "control",
          "split",
          "arms",
          "mde",
          "direction",
          "unit",
          "window",
          "cap",
          "covariate",
          "per",
          "quantile",
          "trials");

  private static final long serialVersionUID = 1;

  private final AbScenarios scenarios;
  private final @Nullable String splitField;
  private final long window;
  private final double cap;
  private final boolean comparesMeans;
  private final boolean zeroOrOne;
  private final boolean needsLightTail;
  private final boolean stopsForFutility;
  private final AbTest sampler;
  private final AbTest test;

  AbKind(Section section, MonitorContext context) {
    super(section, context);
    AbTest.Effect effect = section.constant("direction", AbTest.Effect.EITHER);
    String control = section.text("control");
    ArmWeights split = ArmWeights.read(section, section.has("trials"));
    splitField = split.field();
    AbTest ab =
        split.fixed()
            ? AbTest.of(control, split.weights())
            : AbTest.ofArms(control, split.weights().keySet());
    ab = splitField == null ? ab : ab.movingSplit();
    ab = reads(section, "covariate", Role.COVARIATE, numbers) ? ab.covariate() : ab;
    ab = reads(section, "per", Role.PER, numbers) ? ab.per() : ab;
    ab = reads(section, "trials", Role.TRIALS, numbers) ? ab.trials() : ab;
    double quantile = section.numberOr("quantile", Double.NaN);
    ab = section.has("quantile") ? ab.quantile(quantile) : ab;
    window = section.duration("window", 0, 1);
    boolean condition = window == 0 && requireNonNull(numbers.get(Role.VALUE)).when() != null;
    ab = condition ? EvaluatorInternals.get().zeroOrOne(ab) : ab;
    sampler = ab.restartAfterDecision();

    double mde = section.numberOr("mde", AbTest.DEFAULT_MDE);
    cap = section.numberOr("cap", Double.POSITIVE_INFINITY);
    ab = section.has("mde") ? ab.mde(mde) : ab;
    ab = section.has("cap") ? ab.cap(cap) : ab;
    test = (section.has("beta") ? ab.beta(section.number("beta")) : ab).direction(effect);
    comparesMeans = !section.has("per") && !section.has("quantile") && !section.has("trials");
    stopsForFutility = section.has("beta");
    zeroOrOne = condition || (comparesMeans && section.has("beta") && !section.has("cap"));
    needsLightTail =
        !zeroOrOne && !section.has("cap") && !section.has("quantile") && !section.has("trials");
    scenarios =
        new AbScenarios(control, split, effect, mde, quantile, EnumSet.copyOf(numbers.keySet()));
  }

  @Override
  public AbTest test() {
    return test;
  }

  @Override
  public AbTest sampler(SequentialTest configured) {
    return sampler;
  }

  @Override
  public @Nullable String splitField() {
    return splitField;
  }

  @Override
  public long window() {
    return window;
  }

  @Override
  public Scenarios scenarios(ErrorLevels levels, double baseline) {
    return scenarios.at(levels, baseline);
  }

  @Override
  public int simulatedCost() {
    return numbers.containsKey(Role.TRIALS) ? 100 : 3;
  }

  @Override
  public boolean boosts() {
    return false;
  }

  @Override
  public boolean needsLightTail() {
    return needsLightTail;
  }

  @Override
  public List<String> doubts() {
    return needsLightTail && stopsForFutility
        ? List.of(
            "beta on a ratio has no cap. A rare unit with a far larger value than any so far, as"
                + " from retries, can then hide a lift of mde, and the test may stop for futility."
                + " Set cap to the largest value that matters.")
        : List.of();
  }

  @Override
  public Chart chart(ErrorLevels levels) {
    return new Chart(Chart.Shows.LIFT, (test.arms().size() - 1) / levels.alpha(), Double.NaN);
  }

  @Override
  public List<Assumption> assumptions(ErrorLevels levels) {
    return comparesMeans ? List.of(new SoundCap(cap, zeroOrOne)) : List.of();
  }
}
