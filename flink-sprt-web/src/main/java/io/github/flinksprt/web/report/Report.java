package io.github.flinksprt.web.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import io.github.flinksprt.Configurable;
import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Method;
import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.flink.Decision;
import io.github.flinksprt.flink.Recovered;
import io.github.flinksprt.flink.Verdict;
import io.github.flinksprt.formats.io.Spool;
import io.github.flinksprt.formats.output.JsonWriter;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.RecordLayout;
import io.github.flinksprt.monitors.kinds.Chart;
import io.github.flinksprt.monitors.kinds.ExperimentConfig;
import io.github.flinksprt.monitors.text.Failure;
import io.github.flinksprt.web.page.Experiments;
import io.github.flinksprt.web.page.Page;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Collects the decisions and observations of a run, and writes its HTML report. Which keys deserve
 * a chart is known only at the end, so observations wait in a temporary file, and those of the
 * chosen keys are then played again.
 */
public final class Report implements Closeable {
  private static final int MOST_ROWS = 3000;
  private static final int MOST_CHARTS = 100;

  /** What a finished run has counted, in sentences. */
  public interface Totals {
    String headline();

    /** The counts of one monitor. */
    String of(String monitor);

    /**
     * Its rejections or alarms beside those expected by chance. Empty if there is nothing to say.
     */
    String chance(MonitorConfig monitor);

    /** What the user should know before trusting the monitor's results. */
    List<String> warnings(MonitorConfig monitor);

    List<String> warnings(ExperimentConfig experiment);

    /** Only then has each run that is still open had its event. */
    boolean inputEnded();
  }

  private final List<MonitorConfig> configs;
  private final boolean withTime;
  private final Spool<TestedObservation> spool =
      new Spool<>(TestedObservation::writeTo, TestedObservation::readFrom);
  private final Map<String, Integer> places = new HashMap<>();
  private final List<MonitorEvents> events = new ArrayList<>();
  private final Map<String, ExperimentEvents> experiments = new LinkedHashMap<>();
  private final String keyField;

  public Report(RecordLayout layout) throws IOException {
    configs = layout.monitors();
    withTime = layout.time() != null;
    keyField = String.join(", ", layout.key());
    int rows = Math.max(1, MOST_ROWS / layout.all().size());
    for (MonitorConfig monitor : configs) {
      places.put(monitor.name(), places.size());
      events.add(new MonitorEvents(monitor.monitor().recovers(), withTime, rows));
    }
    for (ExperimentConfig experiment : layout.experiments()) {
      experiments.put(experiment.name(), new ExperimentEvents(experiment, withTime, rows));
    }
  }

  private int place(String monitor) {
    return requireNonNull(places.get(monitor));
  }

  /** An observation has reached a test, whose state has this seed. */
  public synchronized void observed(
      String monitor, String key, long time, Observation observation, long seed) {
    try {
      spool.write(new TestedObservation(place(monitor), key, time, observation, seed));
    } catch (IOException e) {
      throw Failure.other(
          "Cannot keep the report's data in the temporary folder: " + e.getMessage() + ".");
    }
  }

  public synchronized void decided(Decision decision) {
    if (decision.type() != Result.Type.PROGRESS) {
      events.get(place(decision.monitor())).add(decision);
    }
  }

  public synchronized void recovered(Recovered end) {
    events.get(place(end.monitor())).add(end);
  }

  public synchronized void judged(Verdict verdict) {
    if (verdict.type() != Verdict.Type.PROGRESS) {
      requireNonNull(experiments.get(verdict.monitor())).add(verdict);
    }
  }

  public synchronized void write(Path file, Totals summary) throws IOException {
    List<Map<String, ChartSeries>> charts = replay();
    byte[] data =
        JsonWriter.object(
            json -> {
              json.writeStringField("headline", summary.headline());
              json.writeStringField("key", keyField);
              Finding.writeAll(json, findings());
              json.writeArrayFieldStart("monitors");
              for (MonitorConfig monitor : configs) {
                int place = place(monitor.name());
                json.writeStartObject();
                Page.describe(json, monitor);
                json.writeStringField("counts", summary.of(monitor.name()));
                json.writeStringField("chance", summary.chance(monitor));
                json.writeStringField("warning", String.join(" ", summary.warnings(monitor)));
                events.get(place).write(json);
                json.writeArrayFieldStart("charts");
                for (Map.Entry<String, ChartSeries> chart : charts.get(place).entrySet()) {
                  chart.getValue().write(json, chart.getKey(), withTime);
                }
                json.writeEndArray();
                json.writeEndObject();
              }
              for (ExperimentEvents experiment : experiments.values()) {
                write(json, experiment, summary);
              }
              json.writeEndArray();
            });
    try {
      Files.writeString(file, Page.report(new String(data, UTF_8)));
    } catch (IOException e) {
      throw Failure.file("write", file, e);
    }
  }

  private List<Finding> findings() {
    return Stream.concat(
            events.stream().flatMap(MonitorEvents::findings),
            experiments.values().stream().flatMap(ExperimentEvents::findings))
        .toList();
  }

  private static void write(JsonGenerator json, ExperimentEvents experiment, Totals summary)
      throws IOException {
    json.writeStartObject();
    Experiments.describe(json, experiment.config);
    json.writeStringField("counts", summary.of(experiment.config.name()));
    json.writeStringField("chance", summary.inputEnded() ? experiment.chance() : "");
    json.writeStringField(
        "warning",
        String.join(
            " ",
            Stream.concat(
                    summary.warnings(experiment.config).stream(),
                    experiment.config.doubts().stream())
                .toList()));
    experiment.write(json);
    json.writeArrayFieldStart("charts");
    json.writeEndArray();
    json.writeEndObject();
  }

  /** By monitor, the series of the chosen keys. */
  private List<Map<String, ChartSeries>> replay() throws IOException {
    List<Map<String, ChartSeries>> charts = new ArrayList<>();
    for (MonitorConfig monitor : configs) {
      Evaluator actual = Evaluator.of(monitor.test());
      Evaluator plain =
          monitor.test() instanceof Configurable<?>
              ? Evaluator.of(monitor.test().method(Method.UNBOOSTED))
              : null;
      Map<String, ChartSeries> chosen = new LinkedHashMap<>();
      events
          .get(place(monitor.name()))
          .keys()
          .limit(Math.max(1, MOST_CHARTS / configs.size()))
          .forEach(
              key ->
                  chosen.put(
                      key,
                      new ChartSeries(
                          actual,
                          plain,
                          monitor.chart().shows() == Chart.Shows.LIFT,
                          monitor.monitor().watchesRate())));
      charts.add(chosen);
    }
    for (TestedObservation next = spool.read(); next != null; next = spool.read()) {
      ChartSeries series = charts.get(next.monitor()).get(next.key());
      if (series != null) {
        series.add(
            next.observation().time(withTime ? next.time() : Observation.NO_TIME),
            next.time(),
            next.seed());
      }
    }
    return charts;
  }

  @Override
  public void close() throws IOException {
    spool.close();
  }
}
