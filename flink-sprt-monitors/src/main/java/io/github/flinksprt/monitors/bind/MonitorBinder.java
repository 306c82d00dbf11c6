package io.github.flinksprt.monitors.bind;

import io.github.flinksprt.Observation;
import io.github.flinksprt.engine.ObservationValidator;
import io.github.flinksprt.engine.spi.Periods;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.fields.Field;
import io.github.flinksprt.monitors.fields.Fields;
import io.github.flinksprt.monitors.fields.UnusableException;
import io.github.flinksprt.monitors.kinds.Inputs;
import io.github.flinksprt.monitors.kinds.Inputs.Role;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes one monitor's reading from the current record. */
final class MonitorBinder {

  final String name;
  final ObservationValidator validator;

  private final List<String> arms;

  private final NumberBinder[] numbers;
  private final ConditionCheck where;
  private final Spelling spelling;
  private final @Nullable Field arm;
  private final @Nullable Field unit;

  private final SplitBinder split;

  MonitorBinder(MonitorConfig config, Fields fields, Spelling spelling) {

    this.spelling = spelling;
    Inputs inputs = config.inputs();
    name = config.name();
    arms = config.test().arms();
    Periods periods = config.monitor().periods();

    boolean counts = periods != null && periods.statistic() == Periods.Statistic.COUNT;
    validator = new ObservationValidator(config.monitor());
    numbers = NumberBinder.of(inputs, counts, fields);
    where = new ConditionCheck(inputs.where(), fields);
    arm = inputs.arm() == null ? null : fields.wantText(inputs.arm());
    split = new SplitBinder(inputs.split(), arms, fields);
    unit = inputs.unit() == null ? null : fields.wantText(inputs.unit());
  }

  /** Null if the record is not for this monitor. */
  @Nullable Reading read() throws UnusableException {
    if (!where.holds()) {
      return null;
    }
    Observation observation = new Observation();
    for (NumberBinder number : numbers) {
      double x = number.read();
      if (Double.isNaN(x)
          && number.role() != Role.VALUE
          && number.role() != Role.COVARIATE
          && number.role() != Role.PER) {
        return validator.missing();
      }
      switch (number.role()) {
        case VALUE -> observation.value(x);
        // An infinite value must stay unusable, where the difference of two would be NaN.
        case EXPECTED ->
            observation
                .value(observation.value() - (Double.isInfinite(observation.value()) ? 0 : x))
                .h0(x);
        case H0 -> observation.h0(x);
        case H1 -> observation.h1(x);
        case SD -> observation.sd(x);
        case COVARIATE -> observation.covariate(x);
        case PER -> observation.per(x);
        case TRIALS -> observation.trials(x);
      }
    }
    split.read(observation);
    String unitName = unit == null ? null : unit.identifierOrMissing(List.of());
    return validator.read(
        observation.arm(arm == null ? null : arm.identifierOrMissing(arms)),
        unitName == null ? null : spelling.unit(unitName));
  }

  /** The reading of a record whose numbers cannot be read. */
  Reading refuse(String reason) {
    try {
      return validator.unusable(reason, arm == null ? null : arm.identifierOrMissing(arms));
    } catch (UnusableException e) {
      return validator.unusable(reason);
    }
  }
}
