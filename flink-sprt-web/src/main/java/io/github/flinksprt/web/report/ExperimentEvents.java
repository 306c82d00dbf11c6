package io.github.flinksprt.web.report;

import com.fasterxml.jackson.core.JsonGenerator;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.flink.Verdict;
import io.github.flinksprt.formats.output.EventJson;
import io.github.flinksprt.monitors.kinds.ExperimentConfig;
import io.github.flinksprt.monitors.kinds.Targets;
import io.github.flinksprt.web.page.Chance;
import io.github.flinksprt.web.page.Experiments;
import io.github.flinksprt.web.page.Incident;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The first scorecards of one whole experiment: those that need attention, then ships, the other
 * verdicts, and what is undecided.
 */
final class ExperimentEvents {
  /** So many metrics take about the room of one event of another monitor. */
  private static final int METRICS_IN_A_ROW = 4;

  final ExperimentConfig config;
  private final Targets targets;
  private final boolean withTime;
  private final int mostCards;

  private final List<Verdict> pressing = new ArrayList<>();
  private final List<Verdict> shipped = new ArrayList<>();
  private final List<Verdict> others = new ArrayList<>();
  private final List<Verdict> undecided = new ArrayList<>();
  private long count;
  private long ships;
  private double runs;

  ExperimentEvents(ExperimentConfig config, boolean withTime, int mostRows) {
    this.config = config;
    this.withTime = withTime;
    targets = Targets.of(config);
    mostCards =
        Math.max(
            1, mostRows * METRICS_IN_A_ROW / Math.max(METRICS_IN_A_ROW, targets.metrics().size()));
  }

  /** Takes the last event of a treatment's run. */
  void add(Verdict event) {
    String verdict = event.scorecard().verdict().orElse("");
    count++;
    ships += verdict.equals("ship") ? 1 : 0;
    runs += 1.0 / targets.treatmentsOf(event.key());
    List<Verdict> alike =
        switch (verdict) {
          case "" -> undecided;
          case "ship" -> shipped;
          default -> Experiments.needsAttention(verdict) ? pressing : others;
        };
    if (alike.size() < mostCards) {
      alike.add(event);
    }
  }

  /** Empty if nothing has shipped. */
  String chance() {
    return ships == 0 ? "" : Chance.ofShips(targets, ships, runs);
  }

  Stream<Finding> findings() {
    return pressing.stream().map(Pressing::new);
  }

  void write(JsonGenerator json) throws IOException {
    json.writeNumberField("eventCount", count);
    json.writeArrayFieldStart("events");
    for (Verdict event :
        Stream.of(pressing, shipped, others, undecided)
            .flatMap(List::stream)
            .limit(mostCards)
            .toList()) {
      write(json, event);
    }
    json.writeEndArray();
  }

  private void write(JsonGenerator json, Verdict event) throws IOException {
    json.writeStartObject();
    EventJson.writeEvent(json, event, withTime);
    json.writeEndObject();
  }

  private final class Pressing implements Finding {
    private final Verdict event;

    Pressing(Verdict event) {
      this.event = event;
    }

    @Override
    public long time() {
      return event.time().filter(any -> withTime).map(Instant::toEpochMilli).orElse(EventTime.NONE);
    }

    @Override
    public long seen() {
      return event.scorecard().seen();
    }

    @Override
    public String monitor() {
      return event.monitor();
    }

    @Override
    public String key() {
      return event.key();
    }

    @Override
    public String direction() {
      return "";
    }

    @Override
    public long began() {
      return EventTime.NONE;
    }

    @Override
    public Incident.State state() {
      return Incident.State.UNKNOWN;
    }

    @Override
    public Incident.@Nullable End ending() {
      return null;
    }

    @Override
    public void writeEvents(JsonGenerator json) throws IOException {
      json.writeFieldName("first");
      write(json, event);
    }
  }
}
