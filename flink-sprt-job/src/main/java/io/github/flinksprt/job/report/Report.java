package io.github.flinksprt.job.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Method;
import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.flink.Decision;
import io.github.flinksprt.flink.internal.Reading;
import io.github.flinksprt.flink.internal.Row;
import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.job.config.Model;
import io.github.flinksprt.job.config.MonitorConfig;
import io.github.flinksprt.job.io.Failure;
import io.github.flinksprt.job.pipeline.Json;
import io.github.flinksprt.job.pipeline.RowSpool;
import io.github.flinksprt.job.pipeline.Summary;
import io.github.flinksprt.job.pipeline.Witness;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Gathers a run for the page. Which keys deserve a chart is known only at the end, so observations
 * wait in a temporary file, and those of the chosen keys are then played again.
 */
public final class Report implements Witness, Closeable {
  private static final int MOST_ROWS = 3000;
  private static final int MOST_CHARTS = 100;

  private final Config config;
  private final RowSpool spool = new RowSpool();
  private final Map<String, Gathered> monitors = new LinkedHashMap<>();
  private final int rowsPerMonitor;

  /** The first events of one monitor, those that need attention before the others. */
  private static final class Gathered {
    final int index;
    final List<List<Decision>> byUrgency =
        List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    long events;

    Gathered(int index) {
      this.index = index;
    }

    Stream<Decision> rows() {
      return byUrgency.stream().flatMap(List::stream);
    }
  }

  public Report(Config config) throws IOException {
    this.config = config;
    config
        .monitors()
        .forEach(monitor -> monitors.put(monitor.name(), new Gathered(monitors.size())));
    rowsPerMonitor = Math.max(1, MOST_ROWS / monitors.size());
  }

  @Override
  public synchronized void observed(
      String monitor, String key, long time, Observation observation, long seed) {
    try {
      spool.write(
          new Row(
              key,
              time,
              requireNonNull(monitors.get(monitor)).index,
              seed,
              null,
              new Reading[] {new Reading(0, observation, null, null)},
              null,
              null));
    } catch (IOException e) {
      throw Failure.other(
          "Cannot keep the report's data in the temporary folder: " + e.getMessage() + ".");
    }
  }

  @Override
  public synchronized void decided(Decision decision) {
    if (decision.type() == Result.Type.PROGRESS) {
      return;
    }
    Gathered gathered = requireNonNull(monitors.get(decision.monitor()));
    gathered.events++;
    List<Decision> rows =
        gathered.byUrgency.get(
            switch (decision.type()) {
              case REJECT, ALARM -> 0;
              case FUTILITY, INCONCLUSIVE -> 1;
              case PROGRESS, UNDECIDED -> 2;
            });
    if (rows.size() < rowsPerMonitor) {
      rows.add(decision);
    }
  }

  public synchronized void write(Path file, Summary summary) throws IOException {
    List<Map<String, Series>> charts = replay();
    boolean withTime = config.layout().time() != null;
    byte[] data =
        Json.object(
            json -> {
              json.writeStringField("headline", summary.headline());
              json.writeArrayFieldStart("monitors");
              for (MonitorConfig monitor : config.monitors()) {
                Gathered gathered = requireNonNull(monitors.get(monitor.name()));
                json.writeStartObject();
                describe(json, monitor, summary);
                json.writeNumberField("eventCount", gathered.events);
                json.writeArrayFieldStart("events");
                for (Decision decision : gathered.rows().limit(rowsPerMonitor).toList()) {
                  json.writeStartObject();
                  Json.writeEvent(json, decision, withTime);
                  json.writeEndObject();
                }
                json.writeEndArray();
                json.writeArrayFieldStart("charts");
                for (Map.Entry<String, Series> chart : charts.get(gathered.index).entrySet()) {
                  chart.getValue().write(json, chart.getKey(), withTime);
                }
                json.writeEndArray();
                json.writeEndObject();
              }
              json.writeEndArray();
            });
    try {
      Files.writeString(file, Page.around(new String(data, UTF_8)));
    } catch (IOException e) {
      throw Failure.file("write", file, e);
    }
  }

  private static void describe(JsonGenerator json, MonitorConfig monitor, Summary summary)
      throws IOException {
    json.writeStringField("name", monitor.name());
    json.writeStringField("description", monitor.test().describe());
    json.writeStringField("counts", summary.of(monitor.name()));
    json.writeStringField(
        "shows",
        monitor.model() instanceof Model.Arms
            ? "lift"
            : monitor.model() instanceof Model.Shares ? "share" : "values");
    json.writeBooleanField("watches", monitor.watches());
    Json.number(json, "threshold", monitor.threshold());
    Json.number(json, "floor", monitor.floor());
  }

  /** By monitor, the series of the chosen keys. */
  private List<Map<String, Series>> replay() throws IOException {
    List<Map<String, Series>> charts = new ArrayList<>();
    for (MonitorConfig monitor : config.monitors()) {
      Evaluator actual = Evaluator.of(monitor.test());
      Evaluator plain = Evaluator.of(monitor.test().method(Method.UNBOOSTED));
      Map<String, Series> chosen = new LinkedHashMap<>();
      requireNonNull(monitors.get(monitor.name()))
          .rows()
          .limit(rowsPerMonitor)
          .map(Decision::key)
          .distinct()
          .limit(Math.max(1, MOST_CHARTS / monitors.size()))
          .forEach(
              key ->
                  chosen.put(
                      key, new Series(actual, plain, monitor.model() instanceof Model.Arms)));
      charts.add(chosen);
    }
    for (Row row = spool.read(); row != null; row = spool.read()) {
      Series series = charts.get(row.partition).get(row.key);
      if (series != null) {
        series.add(requireNonNull(row.readings[0].observation()), row.time, row.offset);
      }
    }
    return charts;
  }

  @Override
  public void close() throws IOException {
    spool.close();
  }
}
