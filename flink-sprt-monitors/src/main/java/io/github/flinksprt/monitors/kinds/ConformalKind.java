package io.github.flinksprt.monitors.kinds;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.Change;
import io.github.flinksprt.Conformal;
import io.github.flinksprt.Observation;
import io.github.flinksprt.monitors.assumptions.Assumption;
import io.github.flinksprt.monitors.assumptions.NoAutocorrelation;
import io.github.flinksprt.monitors.assumptions.NoCycle;
import io.github.flinksprt.monitors.assumptions.SteadyLevel;
import io.github.flinksprt.monitors.text.Text;
import io.github.flinksprt.monitors.yaml.Section;
import java.util.List;

/** {@code test: conformal}, the test that a stream's scores are exchangeable. */
final class ConformalKind extends ValueKind {
  static final List<String> SETTINGS = List.of("bet", "kappa", "score", "expected", "direction");

  private static final long serialVersionUID = 1;
  private static final long CHANGE_AT = 1000;

  private enum Bet {
    DRIFT,
    SPIKES,
    JUMPER,
    POWER
  }

  private final Conformal.Score score;
  private final Change direction;
  private final Conformal test;

  ConformalKind(Section section, MonitorContext context) {
    super(section, context);
    Conformal bet =
        switch (section.constant("bet", Bet.DRIFT)) {
          case DRIFT -> Conformal.drift();
          case SPIKES -> Conformal.spikes();
          case JUMPER -> Conformal.jumper();
          case POWER -> Conformal.power(section.number("kappa"));
        };
    if (section
        .option("score", "value", "change", "deviation", "residual", "p-value")
        .equals("residual")) {
      require(!context.countsRecords(), "aggregate count has no residual; use score value");
      numbers.put(Inputs.Role.EXPECTED, Inputs.Source.of(section.text("expected")));
      score = Conformal.Score.VALUE;
    } else {
      score = section.constant("score", Conformal.Score.VALUE);
    }
    direction = section.constant("direction", Change.EITHER);
    test = bet.score(score).direction(direction);
  }

  @Override
  public Conformal test() {
    return test;
  }

  @Override
  public Scenarios scenarios(ErrorLevels levels, double baseline) {
    String meaning =
        score == Conformal.Score.P_VALUE
            ? "the shift of the normal scores behind the p-values"
            : "the shift of normal scores after "
                + Text.count(CHANGE_AT)
                + " values, in standard deviations; n counts from there";
    return new Scenarios(
        meaning, 0, direction == Change.DECREASE ? -1 : 1, Double.NaN, this::shifted);
  }

  private Truth shifted(String label, double shift) {
    boolean pValues = score == Conformal.Score.P_VALUE;
    long warmUp = pValues || shift == 0 ? 0 : CHANGE_AT;
    return new Truth(
        label,
        shift,
        warmUp,
        random -> {
          long[] drawn = {0};
          return observation -> {
            double z = random.nextGaussian() + (drawn[0]++ < warmUp ? 0 : shift);
            observation.value(
                pValues
                    ? Scenarios.NORMAL.survivalProbability(z)
                    : score == Conformal.Score.CHANGE && drawn[0] > 1
                        ? observation.value() + z
                        : z);
          };
        });
  }

  @Override
  public Chart chart(ErrorLevels levels) {
    return Chart.of(Chart.Shows.VALUES, levels);
  }

  @Override
  public List<Assumption> assumptions(ErrorLevels levels) {
    return List.of(
        new NoCycle(Observation::value),
        new NoAutocorrelation(Observation::value),
        new SteadyLevel(Observation::value));
  }
}
