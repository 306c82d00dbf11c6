package io.github.flinksprt.monitors.bind;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.monitors.fields.Field;
import io.github.flinksprt.monitors.fields.Fields;
import io.github.flinksprt.monitors.fields.Names;
import io.github.flinksprt.monitors.fields.NumberColumn;
import io.github.flinksprt.monitors.fields.UnusableException;
import io.github.flinksprt.monitors.kinds.Condition;
import io.github.flinksprt.monitors.text.Text;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Holds the current record against a {@link Condition}. A missing value meets {@code not}, and
 * nothing else.
 */
final class ConditionCheck {
  private record Check(
      Condition.Clause clause, @Nullable Field text, @Nullable NumberColumn number) {}

  private final Field[] fields;
  private final Check[] checks;

  ConditionCheck(Condition condition, Fields fields) {

    // Names come first: a record that they exclude need have no number.
    checks =
        condition.clauses().stream()
            .sorted(Comparator.comparing(clause -> clause.names().isEmpty()))
            .map(
                clause ->
                    clause.names().isEmpty()
                        ? new Check(clause, null, fields.wantNumber(clause.field()))
                        : new Check(clause, fields.wantText(clause.field()), null))
            .toArray(Check[]::new);
    this.fields =
        Arrays.stream(checks)
            .map(check -> check.text != null ? check.text : requireNonNull(check.number).field)
            .toArray(Field[]::new);
  }

  /** Whether the record is from a table that says nothing of the condition. */
  boolean lacksColumn() {
    for (Field field : fields) {
      if (field.lacksColumn) {
        return true;
      }
    }
    return false;
  }

  /**
   * @throws UnusableException if a field that is compared holds no number
   */
  boolean holds() throws UnusableException {
    for (Check check : checks) {
      if (!holds(check)) {
        return false;
      }
    }
    return true;
  }

  private static boolean holds(Check check) throws UnusableException {
    Condition.Clause clause = check.clause;
    double number = check.number == null ? Double.NaN : check.number.read();
    return switch (clause.relation()) {
      case IS -> isAmong(clause.names(), requireNonNull(check.text));
      case NOT -> !isAmong(clause.names(), requireNonNull(check.text));
      case ABOVE -> number > clause.bound();
      case BELOW -> number < clause.bound();
      case AT_LEAST -> number >= clause.bound();
      case AT_MOST -> number <= clause.bound();
    };
  }

  private static boolean isAmong(List<String> names, Field field) {
    if (field.kind == Field.Kind.ABSENT || field.kind == Field.Kind.NESTED) {
      return false;
    }
    // In a text, the zero of 1.10 may matter.
    boolean padded =
        field.kind == Field.Kind.NUMBER
            && field.text.endsWith("0")
            && field.text.matches("-?\\d+\\.\\d*[1-9]0+");
    return Names.among(names, Text.normal(field.text)) != null
        || (padded && names.contains(field.text.replaceFirst("0+$", "")));
  }
}
