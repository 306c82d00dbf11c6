package io.github.flinksprt.web.page;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import io.github.flinksprt.formats.output.JsonWriter;
import io.github.flinksprt.monitors.MonitorConfig;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;

/** Builds the one HTML file of a report or of the live page, with its styles and scripts inline. */
public final class Page {
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";

  /** The settings that sentences quote. */
  private static final List<String> QUOTED =
      List.of(
          "test",
          "control",
          "unit",
          "mde",
          "direction",
          "h0",
          "h1",
          "beta",
          "every",
          "progress-every",
          "quiet",
          "cap",
          "per",
          "quantile",
          "aggregate",
          "arm");

  private Page() {}

  public static String report(String json) throws IOException {
    return build("report.js", "'none'", json);
  }

  public static String live() throws IOException {
    return build("live.js", "'self'", "");
  }

  /** Writes the fields that the page needs of a monitor. */
  public static void describe(JsonGenerator json, MonitorConfig monitor) throws IOException {
    json.writeStringField("name", monitor.name());
    json.writeStringField("description", monitor.test().describe());
    json.writeStringField("shows", monitor.chart().shows().name().toLowerCase(Locale.ROOT));
    json.writeBooleanField("watches", monitor.levels().watches());
    json.writeBooleanField("recovers", monitor.monitor().recovers());
    JsonWriter.number(json, "threshold", monitor.chart().threshold());
    JsonWriter.number(json, "floor", monitor.chart().floor());
    json.writeObjectFieldStart("settings");
    for (String name : QUOTED) {
      if (monitor.written().containsKey(name)) {
        json.writeStringField(name, monitor.written().get(name));
      }
    }
    json.writeEndObject();
  }

  /**
   * Writes one figure of each point of a chart, to so many digits. A column that is empty is left
   * out.
   */
  public static void writeColumn(JsonGenerator json, String name, double[] values, int digits)
      throws IOException {
    if (Arrays.stream(values).noneMatch(Double::isFinite)) {
      return;
    }
    json.writeArrayFieldStart(name);
    for (double value : values) {
      if (Double.isFinite(value)) {
        json.writeNumber(new BigDecimal(value, new MathContext(digits)).stripTrailingZeros());
      } else {
        json.writeNull();
      }
    }
    json.writeEndArray();
  }

  /** Writes that a point of a chart is a decision. */
  public static void writeMark(JsonGenerator json, int point, String type) throws IOException {
    json.writeStartObject();
    json.writeNumberField("point", point);
    json.writeStringField("type", type);
    json.writeEndObject();
  }

  /** {@code connect} is what the page may fetch from. */
  private static String build(String source, String connect, String json) throws IOException {
    StringBuilder script =
        new StringBuilder(
            "/*\n"
                + resource(UPLOT + "LICENSE")
                + "*/\n"
                + resource(UPLOT + "dist/uPlot.iife.min.js")
                + "\n(() => {\n'use strict';\n");
    for (String name :
        List.of(
            "sentences.js",
            "verdicts.js",
            "charts.js",
            "page.js",
            "scorecard.js",
            "incidents.js",
            source)) {
      script.append(resource(name));
    }
    script.append("})();");
    // The data goes in last, so that no text of the user's is searched for a placeholder. With each
    // '<' escaped it cannot end its element.
    return resource("page.html")
        .replace("{{connect}}", connect)
        .replace("{{hash}}", sha256(script.toString()))
        .replace("{{style}}", resource(UPLOT + "dist/uPlot.min.css") + resource("page.css"))
        .replace("{{script}}", script)
        .replace("{{data}}", json.replace("<", "\\u003c"));
  }

  private static String sha256(String text) {
    try {
      return Base64.getEncoder()
          .encodeToString(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JVM has SHA-256", e);
    }
  }

  /** With line ends as a browser reads them, since it hashes the script after that. */
  private static String resource(String name) throws IOException {
    try (InputStream in = requireNonNull(Page.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
    }
  }
}
