package io.github.flinksprt.monitors.bind;

import io.github.flinksprt.monitors.fields.Field;
import io.github.flinksprt.monitors.fields.Fields;
import io.github.flinksprt.monitors.fields.Names;
import io.github.flinksprt.monitors.fields.UnusableException;
import io.github.flinksprt.monitors.kinds.Condition;
import io.github.flinksprt.monitors.text.Text;
import java.util.Comparator;
import java.util.List;

/**
 * Holds the current record against a {@link Condition}. A missing value meets {@code not}, and
 * nothing else.
 */
final class ConditionCheck {
  private record Check(Condition.Clause clause, Field field) {}

  private final Fields fields;
  private final Check[] checks;

  ConditionCheck(Condition condition, Fields fields) {
    this.fields = fields;
    // Names come first: a record that they exclude need have no number.
    checks =
        condition.clauses().stream()
            .sorted(Comparator.comparing(clause -> clause.names().isEmpty()))
            .map(
                clause ->
                    new Check(
                        clause,
                        clause.names().isEmpty()
                            ? fields.wantNumber(clause.field())
                            : fields.wantText(clause.field())))
            .toArray(Check[]::new);
  }

  /**
   * @throws UnusableException if a field that is compared holds no number
   */
  boolean holds() throws UnusableException {
    for (Check check : checks) {
      if (!holds(check.clause, check.field)) {
        return false;
      }
    }
    return true;
  }

  private boolean holds(Condition.Clause clause, Field field) throws UnusableException {
    return switch (clause.relation()) {
      case IS -> isAmong(clause.names(), field);
      case NOT -> !isAmong(clause.names(), field);
      case ABOVE -> fields.number(field) > clause.bound();
      case BELOW -> fields.number(field) < clause.bound();
      case AT_LEAST -> fields.number(field) >= clause.bound();
      case AT_MOST -> fields.number(field) <= clause.bound();
    };
  }

  private static boolean isAmong(List<String> names, Field field) {
    return field.kind != Field.Kind.ABSENT
        && field.kind != Field.Kind.NESTED
        && Names.among(names, Text.normal(field.text)) != null;
  }
}
