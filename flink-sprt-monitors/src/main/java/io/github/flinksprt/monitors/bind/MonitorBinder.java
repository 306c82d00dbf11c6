package io.github.flinksprt.monitors.bind;

import io.github.flinksprt.Observation;
import io.github.flinksprt.engine.ObservationValidator;
import io.github.flinksprt.engine.spi.Periods;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.fields.Field;
import io.github.flinksprt.monitors.fields.Fields;
import io.github.flinksprt.monitors.fields.NumberColumn;
import io.github.flinksprt.monitors.fields.UnusableException;
import io.github.flinksprt.monitors.kinds.Condition;
import io.github.flinksprt.monitors.kinds.Inputs;
import io.github.flinksprt.monitors.kinds.Inputs.Role;
import java.util.List;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Takes one monitor's reading from the current record. */
final class MonitorBinder {
  private record Part(
      Role role,
      @Nullable NumberColumn column,
      @Nullable Field counted,
      @Nullable ConditionCheck when,
      double constant) {}

  final String name;
  final ObservationValidator validator;

  private final List<String> arms;

  private final Part[] numbers;
  private final ConditionCheck where;
  private final Spelling spelling;
  private final @Nullable Field arm;
  private final @Nullable Field unit;

  /** By arm, the field of its weight, if each record holds its split. */
  private final NumberColumn[] split;

  MonitorBinder(MonitorConfig config, Fields fields, Spelling spelling) {

    this.spelling = spelling;
    Inputs inputs = config.inputs();
    name = config.name();
    arms = config.test().arms();
    Periods periods = config.monitor().periods();
    // A value that is only counted may be any text.
    boolean counts = periods != null && periods.statistic() == Periods.Statistic.COUNT;
    validator = new ObservationValidator(config.monitor());
    numbers =
        new TreeMap<>(inputs.numbers())
            .entrySet().stream()
                .map(
                    entry -> {
                      String path = entry.getValue().field();
                      Condition when = entry.getValue().when();
                      return new Part(
                          entry.getKey(),
                          path == null || counts ? null : fields.wantNumber(path),
                          path != null && counts ? fields.wantText(path) : null,
                          when == null ? null : new ConditionCheck(when, fields),
                          entry.getValue().constant());
                    })
                .toArray(Part[]::new);
    where = new ConditionCheck(inputs.where(), fields);
    arm = inputs.arm() == null ? null : fields.wantText(inputs.arm());
    split =
        inputs.split() == null
            ? new NumberColumn[0]
            : arms.stream()
                .map(name -> fields.wantNumber(inputs.split() + "." + name))
                .toArray(NumberColumn[]::new);
    unit = inputs.unit() == null ? null : fields.wantText(inputs.unit());
  }

  /** Null if the record is not for this monitor. */
  @Nullable Reading read() throws UnusableException {
    if (!where.holds()) {
      return null;
    }
    Observation observation = new Observation();
    for (Part number : numbers) {
      double x = read(number);
      if (Double.isNaN(x)
          && number.role != Role.VALUE
          && number.role != Role.COVARIATE
          && number.role != Role.PER) {
        return validator.missing();
      }
      switch (number.role) {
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
    if (split.length > 0) {
      readSplit(observation);
    }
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

  private static double read(Part number) throws UnusableException {
    if (number.column != null) {
      return number.column.read();
    }
    if (number.counted != null) {
      return number.counted.hasValue() ? 1 : Double.NaN;
    }
    return number.when == null
        ? number.constant
        : number.when.lacksColumn() ? Double.NaN : number.when.holds() ? 1 : 0;
  }

  /** An arm that the record's split leaves out has no share. */
  private void readSplit(Observation observation) throws UnusableException {
    double[] weights = new double[split.length];
    for (int i = 0; i < weights.length; i++) {
      double weight = split[i].read();
      if (!Double.isNaN(weight)) {
        weights[i] = weight;
        observation.split(weights);
      }
    }
  }
}
