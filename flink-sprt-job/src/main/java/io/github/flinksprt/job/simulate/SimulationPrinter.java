package io.github.flinksprt.job.simulate;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import io.github.flinksprt.Method;
import io.github.flinksprt.formats.output.JsonWriter;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.monitors.kinds.Scenarios;
import io.github.flinksprt.monitors.text.Text;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Formats the results of a simulation, as tables for people and as JSON for scripts. */
final class SimulationPrinter {
  private static final String ROW = "  %-14s %-10s %16s %10s %10s %17s %17s %7s%n";

  private SimulationPrinter() {}

  static String tables(List<SimulationResult> results, List<VerdictResult> experiments) {
    return Stream.concat(
            results.stream().map(SimulationPrinter::table),
            experiments.stream().map(VerdictPrinter::table))
        .collect(Collectors.joining("\n"));
  }

  private static String table(SimulationResult result) {
    StringBuilder text = new StringBuilder(Text.printable(result.monitor().name())).append('\n');
    Scenarios scenarios = result.scenarios();
    if (scenarios != null) {
      text.append("  ")
          .append(Text.count(result.runs()))
          .append(" runs each, cut off at n = ")
          .append(Text.count(result.horizon()))
          .append(". The truth is ")
          .append(Text.printable(scenarios.meaning()))
          .append(".\n");
      text.append(
          String.format(
              Locale.ROOT,
              ROW,
              "truth",
              "method",
              "mean n",
              "median",
              "90%",
              result.monitor().levels().watches() ? "alarm" : "reject",
              "futility",
              "open"));
      for (MethodSummary outcome : result.outcomes()) {
        text.append(
            String.format(
                Locale.ROOT,
                ROW,
                outcome.truth().label() + " " + Checks.show(outcome.truth().value()),
                result.methodName(outcome),
                String.format(
                    Locale.ROOT,
                    "%s%.1f ± %.1f",
                    outcome.open() > 0 ? ">" : "",
                    outcome.mean(),
                    outcome.meanError()),
                size(outcome.median()),
                size(outcome.p90()),
                rate(outcome, outcome.reject()),
                rate(outcome, outcome.futility()),
                String.format(Locale.ROOT, "%.3f", outcome.open())));
      }
    }
    if (!Double.isNaN(result.fixedSize())) {
      text.append("  A fixed-sample test with this alpha and a power of ")
          .append(Checks.show(result.monitor().levels().power()))
          .append(" needs about ")
          .append(size(result.fixedSize()))
          .append(".\n");
    }
    if (result.outcomes().stream().anyMatch(outcome -> outcome.method() == Method.WALD)) {
      text.append("  The methods wald and siegmund do not guarantee their error rates.\n");
    }
    result.notes().forEach(note -> text.append("  ").append(note).append('\n'));
    return text.toString();
  }

  static String size(double n) {
    return Double.isNaN(n) ? "open" : Text.count((long) n);
  }

  private static String rate(MethodSummary outcome, double rate) {
    return String.format(Locale.ROOT, "%.4f ± %.4f", rate, outcome.error(rate));
  }

  static String json(List<SimulationResult> results, List<VerdictResult> experiments) {
    byte[] bytes =
        JsonWriter.object(
            json -> {
              json.writeArrayFieldStart("monitors");
              for (SimulationResult result : results) {
                json.writeStartObject();
                json.writeStringField("monitor", result.monitor().name());
                json.writeBooleanField("simulated", result.scenarios() != null);
                json.writeStringField("note", String.join(" ", result.notes()));
                json.writeNumberField("horizon", result.horizon());
                JsonWriter.number(json, "fixed_sample_size", result.fixedSize());
                json.writeArrayFieldStart("results");
                // The optimal rows come last, so that the others keep their places for scripts.
                for (MethodSummary outcome :
                    result.outcomes().stream()
                        .sorted(Comparator.comparing(row -> row.method() == Method.OPTIMAL))
                        .toList()) {
                  write(json, outcome, result.methodName(outcome));
                }
                json.writeEndArray();
                json.writeEndObject();
              }
              for (VerdictResult experiment : experiments) {
                VerdictPrinter.write(json, experiment);
              }
              json.writeEndArray();
            });
    return new String(bytes, UTF_8) + "\n";
  }

  private static void write(JsonGenerator json, MethodSummary outcome, String method)
      throws IOException {
    json.writeStartObject();
    json.writeStringField("under", outcome.truth().label());
    JsonWriter.number(json, "truth", outcome.truth().value());
    json.writeStringField("method", method);
    json.writeNumberField("runs", outcome.runs());
    JsonWriter.number(json, "mean_n", outcome.mean());
    JsonWriter.number(json, "mean_n_se", outcome.meanError());
    JsonWriter.number(json, "median_n", outcome.median());
    JsonWriter.number(json, "p90_n", outcome.p90());
    JsonWriter.number(json, "reject_rate", outcome.reject());
    JsonWriter.number(json, "reject_rate_se", outcome.error(outcome.reject()));
    JsonWriter.number(json, "futility_rate", outcome.futility());
    JsonWriter.number(json, "futility_rate_se", outcome.error(outcome.futility()));
    JsonWriter.number(json, "open_rate", outcome.open());
    json.writeEndObject();
  }
}
