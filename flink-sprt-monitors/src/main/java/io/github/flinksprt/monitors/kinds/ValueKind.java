package io.github.flinksprt.monitors.kinds;

import io.github.flinksprt.monitors.kinds.Inputs.Role;
import io.github.flinksprt.monitors.kinds.Inputs.Source;
import io.github.flinksprt.monitors.yaml.Section;
import java.util.EnumMap;
import java.util.Map;

/** The base of the kinds of test that read the field {@code value}. */
abstract class ValueKind implements TestKind {
  private static final long serialVersionUID = 1;

  /** A subclass adds the further numbers that it reads. */
  final Map<Role, Source> numbers = new EnumMap<>(Role.class);

  ValueKind(Section section, MonitorContext context) {
    boolean everyRecord = context.countsRecords() && !section.has("value");
    numbers.put(Role.VALUE, everyRecord ? new Source(null, 1) : Source.of(section.text("value")));
  }

  @Override
  public final Map<Role, Source> numbers() {
    return numbers;
  }
}
