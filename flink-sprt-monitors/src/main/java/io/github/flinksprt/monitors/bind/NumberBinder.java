package io.github.flinksprt.monitors.bind;

import io.github.flinksprt.monitors.fields.Field;
import io.github.flinksprt.monitors.fields.Fields;
import io.github.flinksprt.monitors.fields.NumberColumn;
import io.github.flinksprt.monitors.fields.UnusableException;
import io.github.flinksprt.monitors.kinds.Condition;
import io.github.flinksprt.monitors.kinds.Inputs;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Takes one number from the current record. */
record NumberBinder(
    Inputs.Role role,
    @Nullable NumberColumn column,
    @Nullable Field counted,
    @Nullable ConditionCheck when,
    double constant) {
  /** One for each role, in their order. A value that is only {@code counted} may be any text. */
  static NumberBinder[] of(Inputs inputs, boolean counted, Fields fields) {
    return new TreeMap<>(inputs.numbers())
        .entrySet().stream()
            .map(
                entry -> {
                  String path = entry.getValue().field();
                  Condition when = entry.getValue().when();
                  return new NumberBinder(
                      entry.getKey(),
                      path == null || counted ? null : fields.wantNumber(path),
                      path != null && counted ? fields.wantText(path) : null,
                      when == null ? null : new ConditionCheck(when, fields),
                      entry.getValue().constant());
                })
            .toArray(NumberBinder[]::new);
  }

  /** NaN if it is missing. */
  double read() throws UnusableException {
    if (column != null) {
      return column.read();
    }
    if (counted != null) {
      return counted.hasValue() ? 1 : Double.NaN;
    }
    return when == null ? constant : when.lacksColumn() ? Double.NaN : when.holds() ? 1 : 0;
  }
}
