package io.github.flinksprt.job.simulate;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import io.github.flinksprt.Method;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.job.io.Text;
import io.github.flinksprt.job.pipeline.Json;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** The results of a simulation, for people and for scripts. */
final class ForecastText {
  private static final String ROW = "  %-14s %-10s %16s %10s %10s %17s %17s %7s%n";

  private ForecastText() {}

  static String tables(List<Forecast> forecasts) {
    return forecasts.stream().map(ForecastText::table).collect(Collectors.joining("\n"));
  }

  private static String table(Forecast forecast) {
    StringBuilder text =
        new StringBuilder(Terminal.printable(forecast.monitor().name())).append('\n');
    Scenarios scenarios = forecast.scenarios();
    if (scenarios != null) {
      text.append("  ")
          .append(Text.count(forecast.runs()))
          .append(" runs each, cut off at n = ")
          .append(Text.count(forecast.horizon()))
          .append(". The truth is ")
          .append(Terminal.printable(scenarios.meaning()))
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
              forecast.monitor().watches() ? "alarm" : "reject",
              "futility",
              "open"));
      for (Outcome outcome : forecast.outcomes()) {
        text.append(
            String.format(
                Locale.ROOT,
                ROW,
                outcome.truth().label() + " " + Checks.show(outcome.truth().value()),
                outcome.methodName(),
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
    if (!Double.isNaN(forecast.fixedSize())) {
      text.append("  A fixed-sample test with this alpha and a power of ")
          .append(Checks.show(Scenarios.power(forecast.monitor())))
          .append(" needs about ")
          .append(size(forecast.fixedSize()))
          .append(".\n");
    }
    if (forecast.outcomes().stream().anyMatch(outcome -> outcome.method() == Method.WALD)) {
      text.append("  Only boosted and unboosted guarantee their error rates.\n");
    }
    forecast.notes().forEach(note -> text.append("  ").append(note).append('\n'));
    return text.toString();
  }

  private static String size(double n) {
    return Double.isNaN(n) ? "open" : Text.count((long) n);
  }

  private static String rate(Outcome outcome, double rate) {
    return String.format(Locale.ROOT, "%.4f ± %.4f", rate, outcome.error(rate));
  }

  static String json(List<Forecast> forecasts) {
    byte[] bytes =
        Json.object(
            json -> {
              json.writeArrayFieldStart("monitors");
              for (Forecast forecast : forecasts) {
                json.writeStartObject();
                json.writeStringField("monitor", forecast.monitor().name());
                json.writeBooleanField("simulated", forecast.scenarios() != null);
                json.writeStringField("note", String.join(" ", forecast.notes()));
                json.writeNumberField("horizon", forecast.horizon());
                Json.number(json, "fixed_sample_size", forecast.fixedSize());
                json.writeArrayFieldStart("results");
                for (Outcome outcome : forecast.outcomes()) {
                  write(json, outcome);
                }
                json.writeEndArray();
                json.writeEndObject();
              }
              json.writeEndArray();
            });
    return new String(bytes, UTF_8) + "\n";
  }

  private static void write(JsonGenerator json, Outcome outcome) throws IOException {
    json.writeStartObject();
    json.writeStringField("under", outcome.truth().label());
    Json.number(json, "truth", outcome.truth().value());
    json.writeStringField("method", outcome.methodName());
    json.writeNumberField("runs", outcome.runs());
    Json.number(json, "mean_n", outcome.mean());
    Json.number(json, "mean_n_se", outcome.meanError());
    Json.number(json, "median_n", outcome.median());
    Json.number(json, "p90_n", outcome.p90());
    Json.number(json, "reject_rate", outcome.reject());
    Json.number(json, "reject_rate_se", outcome.error(outcome.reject()));
    Json.number(json, "futility_rate", outcome.futility());
    Json.number(json, "futility_rate_se", outcome.error(outcome.futility()));
    Json.number(json, "open_rate", outcome.open());
    json.writeEndObject();
  }
}
