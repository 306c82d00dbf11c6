package io.github.flinksprt.monitors.kinds;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a record from which a monitor takes its observation.
 *
 * @param numbers by role; {@code VALUE} is absent from a test of the split
 * @param split the field that holds each record's split, if it has one
 */
public record Inputs(
    Map<Role, Source> numbers,
    @Nullable String arm,
    @Nullable String unit,
    @Nullable String split,
    Condition where)
    implements Serializable {
  /** Frozen: the names and their order are part of stored fingerprints. A new role goes last. */
  public enum Role {
    VALUE,
    EXPECTED,
    H0,
    H1,
    SD,
    COVARIATE,
    PER,
    TRIALS
  }

  /** A field; or 1 and 0 by a condition; or else a constant. */
  public record Source(@Nullable String field, @Nullable Condition when, double constant)
      implements Serializable {
    static Source of(String field) {
      return new Source(field, null, Double.NaN);
    }

    static Source of(double constant) {
      return new Source(null, null, constant);
    }
  }

  static String part(@Nullable String text) {
    return text == null ? "-" : text.length() + ":" + text;
  }

  /**
   * A text that changes whenever the monitor would see other data. Frozen: stored fingerprints are
   * made of it, so a new part counts only when it is set.
   */
  public String signature(List<String> key, @Nullable String time) {
    StringBuilder text = new StringBuilder();
    Consumer<@Nullable String> add = part -> text.append(part(part));
    key.forEach(add);
    text.append('|');
    add.accept(time);
    add.accept(arm);
    add.accept(unit);
    new TreeMap<>(numbers)
        .forEach(
            (role, source) -> {
              text.append(role.name());
              add.accept(source.field());
              add.accept(Double.toHexString(source.constant()));
              if (source.when() != null) {
                text.append("when").append(part(source.when().signature()));
              }
            });
    text.append(where.signature());
    if (split != null) {
      text.append("|split");
      add.accept(split);
    }
    return text.toString();
  }
}
