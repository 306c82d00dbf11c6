package io.github.flinksprt.monitors.kinds;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.Alternative;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.monitors.kinds.Inputs.Role;
import io.github.flinksprt.monitors.kinds.Inputs.Source;
import io.github.flinksprt.monitors.text.Text;
import io.github.flinksprt.monitors.yaml.Section;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Reads the settings {@code h0} and {@code h1}, which may be numbers, words or fields. */
final class Hypotheses {
  private Hypotheses() {}

  /** A number, or {@code {field: NAME}}. */
  static Source source(Section section, String name) {
    if (!section.isBlock(name)) {
      return Source.of(Checks.finite(name, section.number(name)));
    }
    Section block = section.block(name);
    block.allowOnly(List.of("field"));
    return Source.of(block.text("field"));
  }

  /** Reads {@code h1}. If that names a field, it is added to {@code numbers}. */
  static Alternative alternative(Section section, Map<Role, Source> numbers) {
    if (section.isNumber("h1")) {
      return Alternative.of(section.number("h1"));
    }
    if (!section.isBlock("h1")) {
      List<String> words = List.of("greater", "less", "different");
      String word = section.text("h1").toLowerCase(Locale.ROOT);
      return switch (word) {
        case "greater" -> Alternative.greater();
        case "less" -> Alternative.less();
        case "different" -> Alternative.different();
        default ->
            throw section.error(
                "h1",
                "h1 must be a number such as 0.5, or greater, less or different, but is "
                    + Text.quote(word)
                    + "."
                    + Text.suggestion(word, words));
      };
    }
    Section block = section.block("h1");
    block.allowOnly(List.of("field", "shift", "ratio", "odds-ratio"));
    require(
        block.names().size() == 1,
        "h1 must have exactly one of field, shift, ratio and odds-ratio");
    if (block.has("field")) {
      numbers.put(Role.H1, Source.of(block.text("field")));
      return Alternative.observed();
    }
    return block.checked(
        () ->
            block.has("shift")
                ? Alternative.shift(block.number("shift"))
                : block.has("ratio")
                    ? Alternative.ratio(block.number("ratio"))
                    : Alternative.oddsRatio(block.number("odds-ratio")));
  }
}
