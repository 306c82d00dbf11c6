package io.github.flinksprt.job.simulate;

import com.fasterxml.jackson.core.JsonGenerator;
import io.github.flinksprt.formats.output.JsonWriter;
import io.github.flinksprt.monitors.text.Text;
import java.io.IOException;
import java.util.List;
import java.util.Locale;

/** Formats the simulation of a whole experiment. */
final class VerdictPrinter {
  private static final List<String> ENDS =
      List.of("ship", "roll-back", "no-gain", "broken", "inconclusive", VerdictRun.OPEN);

  private static final String SIZES = " %9s %9s %13s\n";

  private VerdictPrinter() {}

  static String table(VerdictResult result) {
    StringBuilder text = new StringBuilder(result.monitor()).append('\n');
    result.assumed().forEach(line -> text.append("  ").append(line).append('\n'));
    if (result.setting() != null) {
      String start =
          "  %-"
              + result.rows().stream().mapToInt(row -> row.truth().length()).max().orElseThrow()
              + "s %6s";
      // Beyond ship and roll-back, only the ends that have come.
      List<String> ends =
          ENDS.stream()
              .filter(
                  end ->
                      ENDS.indexOf(end) < 2
                          || result.rows().stream().anyMatch(row -> row.rate(end) > 0))
              .toList();
      text.append(String.format(Locale.ROOT, start, "truth", "runs"));
      ends.forEach(end -> text.append(String.format(Locale.ROOT, " %14s", end)));
      text.append(String.format(Locale.ROOT, SIZES, "median", "90%", "median units"));
      for (VerdictResult.Row row : result.rows()) {
        text.append(String.format(Locale.ROOT, start, row.truth(), Text.count(row.runs().size())));
        ends.forEach(
            end ->
                text.append(
                    String.format(
                        Locale.ROOT, "  %.3f ± %.3f", row.rate(end), row.error(row.rate(end)))));
        text.append(
            String.format(
                Locale.ROOT,
                SIZES,
                time(row.days(0.5)),
                time(row.days(0.9)),
                SimulationPrinter.size(row.units(0.5))));
      }
    }
    result.notes().forEach(note -> text.append("  ").append(note).append('\n'));
    return Text.printable(text.toString());
  }

  private static String time(double days) {
    if (Double.isNaN(days)) {
      return "open";
    }
    return days >= 1
        ? String.format(Locale.ROOT, "%.1f d", days)
        : days * 24 >= 1
            ? String.format(Locale.ROOT, "%.1f h", days * 24)
            : String.format(Locale.ROOT, "%.1f min", days * 24 * 60);
  }

  static void write(JsonGenerator json, VerdictResult result) throws IOException {
    VerdictRun.Setting setting = result.setting();
    json.writeStartObject();
    json.writeStringField("monitor", result.monitor());
    json.writeBooleanField("simulated", setting != null);
    json.writeStringField("note", String.join(" ", result.notes()));
    json.writeNumberField(
        "horizon", result.rows().stream().mapToLong(VerdictResult.Row::horizon).max().orElse(0));
    json.writeNullField("fixed_sample_size");
    if (setting != null) {
      json.writeStringField("assumed", String.join(" ", result.assumed()));
      json.writeStringField("arm", setting.treatment());
      JsonWriter.number(json, "units_per_day", setting.unitsPerDay());
      json.writeObjectFieldStart("baselines");
      for (DrawnMetric metric : setting.metrics()) {
        JsonWriter.number(json, metric.plan.name(), metric.baseline);
      }
      json.writeEndObject();
    }
    json.writeArrayFieldStart("results");
    for (VerdictResult.Row row : result.rows()) {
      json.writeStartObject();
      json.writeStringField("under", row.truth());
      json.writeNumberField("runs", row.runs().size());
      JsonWriter.number(json, "scale", row.scale());
      for (String end : ENDS) {
        String name = end.replace('-', '_') + "_rate";
        JsonWriter.number(json, name, row.rate(end));
        JsonWriter.number(json, name + "_se", row.error(row.rate(end)));
      }
      JsonWriter.number(json, "median_days", row.days(0.5));
      JsonWriter.number(json, "p90_days", row.days(0.9));
      JsonWriter.number(json, "median_n", row.units(0.5));
      JsonWriter.number(json, "p90_n", row.units(0.9));
      json.writeEndObject();
    }
    json.writeEndArray();
    json.writeEndObject();
  }
}
