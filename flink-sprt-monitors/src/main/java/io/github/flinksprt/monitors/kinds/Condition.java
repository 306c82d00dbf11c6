package io.github.flinksprt.monitors.kinds;

import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.monitors.text.Text;
import io.github.flinksprt.monitors.yaml.Section;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * What a record must hold: the setting {@code where}, or the {@code when} of a value. Every clause
 * must be met.
 */
public record Condition(List<Clause> clauses) implements Serializable {
  public static final Condition ALWAYS = new Condition(List.of());

  private static final Pattern LOOKS_LIKE_COMPARISON =
      Pattern.compile("([<>≤≥]=?|!=?|<>|==?|not )\\s*\\S.*");

  /** Frozen: the words, and their order within a field, are part of stored fingerprints. */
  public enum Relation {
    IS("is"),
    NOT("not"),
    ABOVE("above"),
    BELOW("below"),
    AT_LEAST("at-least"),
    AT_MOST("at-most");

    final String word;

    Relation(String word) {
      this.word = word;
    }
  }

  /** It has {@code names} for {@code IS} and {@code NOT}, and else a {@code bound}. */
  public record Clause(String field, Relation relation, List<String> names, double bound)
      implements Serializable {
    @Override
    public String toString() {
      return field
          + " is "
          + switch (relation) {
            case IS -> String.join(" or ", names);
            case NOT -> "not " + String.join(" or ", names);
            default -> relation.word.replace('-', ' ') + " " + Checks.show(bound);
          };
    }
  }

  public static Condition read(Section block) {
    List<Clause> clauses = new ArrayList<>();
    for (String field : new TreeSet<>(block.names())) {
      if (!block.isBlock(field)) {
        clauses.add(new Clause(field, Relation.IS, block.texts(field), Double.NaN));
        continue;
      }
      Section relations = block.block(field);
      if (relations.names().isEmpty()
          || (List.of("kafka", "header").contains(field)
              && Arrays.stream(Relation.values())
                  .noneMatch(relation -> relations.has(relation.word)))) {
        throw block.error(
            field,
            "A condition is written as {site: berlin} or {ms: {above: 500}}, and for a part of a"
                + " Kafka record as {{kafka: topic}: orders}.");
      }
      relations.allowOnly(
          Arrays.stream(Relation.values()).skip(1).map(relation -> relation.word).toList());
      for (Relation relation : Relation.values()) {
        if (relations.has(relation.word)) {
          clauses.add(
              relation == Relation.NOT
                  ? new Clause(field, relation, relations.texts(relation.word), Double.NaN)
                  : new Clause(field, relation, List.of(), relations.number(relation.word)));
        }
      }
    }
    return new Condition(clauses);
  }

  /** Frozen: it is part of {@link Inputs#signature}. */
  String signature() {
    StringBuilder text = new StringBuilder();
    for (Clause clause : clauses) {
      text.append('|')
          .append(clause.relation == Relation.IS ? "" : clause.relation.word)
          .append(Inputs.part(clause.field));
      clause.names.stream().sorted().forEach(name -> text.append(Inputs.part(name)));
      text.append(clause.names.isEmpty() ? Double.toHexString(clause.bound) : "");
    }
    return text.toString();
  }

  /** A sentence for each text that was more likely meant as a comparison. */
  public List<String> doubts() {
    return clauses.stream()
        .flatMap(
            clause ->
                clause.names.stream()
                    .filter(name -> LOOKS_LIKE_COMPARISON.matcher(name).matches())
                    .map(
                        name ->
                            Text.quote(clause.field)
                                + " is matched against the text "
                                + Text.quote(name)
                                + ". To compare, write {"
                                + clause.field
                                + ": {above: 5}}, or below, at-least, at-most or not."))
        .toList();
  }

  @Override
  public String toString() {
    return clauses.stream().map(Clause::toString).collect(Collectors.joining(" and "));
  }
}
