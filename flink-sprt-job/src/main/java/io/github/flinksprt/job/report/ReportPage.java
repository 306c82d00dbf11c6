package io.github.flinksprt.job.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;

/** Builds the report's one HTML file from its data, with the styles and scripts inline. */
final class ReportPage {
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";

  private ReportPage() {}

  static String around(String json) throws IOException {
    String script =
        "/*\n"
            + resource(UPLOT + "LICENSE")
            + "*/\n"
            + resource(UPLOT + "dist/uPlot.iife.min.js")
            + resource("report.js");
    // The data goes in last, so that no text of the user's is searched for a placeholder. With each
    // '<' escaped it cannot end its element.
    return resource("report.html")
        .replace("{{style}}", resource(UPLOT + "dist/uPlot.min.css") + resource("report.css"))
        .replace("{{script}}", script)
        .replace("{{data}}", json.replace("<", "\\u003c"));
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = requireNonNull(ReportPage.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
