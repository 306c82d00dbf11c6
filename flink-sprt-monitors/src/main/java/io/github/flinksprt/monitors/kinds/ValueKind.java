package io.github.flinksprt.monitors.kinds;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.monitors.kinds.Inputs.Role;
import io.github.flinksprt.monitors.kinds.Inputs.Source;
import io.github.flinksprt.monitors.yaml.Section;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** The base of the kinds of test that read the field {@code value}. */
abstract class ValueKind implements TestKind {
  private static final long serialVersionUID = 1;

  /** A subclass adds the further numbers that it reads. */
  final Map<Role, Source> numbers = new EnumMap<>(Role.class);

  ValueKind(Section section, MonitorContext context) {
    numbers.put(Role.VALUE, value(section, context));
  }

  /**
   * Notes the field that a setting names for that role, and tells whether the block has the
   * setting.
   */
  static boolean reads(Section section, String name, Role role, Map<Role, Source> numbers) {
    if (section.has(name)) {
      String field = section.text(name);
      require(
          role != Role.COVARIATE
              || section.isBlock("value")
              || !field.equals(section.text("value")),
          "covariate must be known before the assignment, so it cannot be the value");
      numbers.put(role, Source.of(field));
    }
    return section.has(name);
  }

  static Source value(Section section, MonitorContext context) {
    if (!section.isBlock("value") || section.block("value").has("kafka")) {
      return context.countsRecords() && !section.has("value")
          ? Source.of(1)
          : Source.of(section.text("value"));
    }
    Section value = section.block("value");
    value.allowOnly(List.of("when"));
    if (context.countsRecords()) {
      throw section.error(
          "value",
          "With when, every record has a value, so count would count them all. Use aggregate:"
              + " sum.");
    }
    return new Source(null, Condition.read(value.block("when")), Double.NaN);
  }

  @Override
  public final Map<Role, Source> numbers() {
    return numbers;
  }
}
