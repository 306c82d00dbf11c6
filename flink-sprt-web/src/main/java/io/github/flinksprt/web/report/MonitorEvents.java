package io.github.flinksprt.web.report;

import com.fasterxml.jackson.core.JsonGenerator;
import io.github.flinksprt.Result;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.engine.spi.MonitorEvent;
import io.github.flinksprt.flink.Decision;
import io.github.flinksprt.flink.Recovered;
import io.github.flinksprt.formats.output.EventJson;
import io.github.flinksprt.web.page.Incident;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The first events of one monitor: alarms that are open, then other alarms and rejections, then the
 * rest. A recovery is listed with its alarm, and takes no row from another.
 */
final class MonitorEvents {
  private record Row(Decision decision, @Nullable Recovered end) {}

  private final boolean recovers;
  private final boolean withTime;
  private final int mostRows;

  /** By id, and all of them, since any may be the one that never ends. */
  private final Map<String, Decision> open = new LinkedHashMap<>();

  /** The ends of alarms that were raised before a restore. */
  private final List<Recovered> unmatched = new ArrayList<>();

  private final List<List<Row>> byUrgency =
      List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
  private long count;
  private long alarms;

  MonitorEvents(boolean recovers, boolean withTime, int mostRows) {
    this.recovers = recovers;
    this.withTime = withTime;
    this.mostRows = mostRows;
  }

  void add(Decision decision) {
    count++;
    boolean alarm = decision.type() == Result.Type.ALARM;
    alarms += alarm ? 1 : 0;

    if (alarm && recovers) {
      open.put(decision.id(), decision);
    } else {
      keep(new Row(decision, null));
    }
  }

  void add(Recovered end) {
    count++;
    Decision alarm = open.remove(end.alarm());
    if (alarm != null) {
      keep(new Row(alarm, end));
    } else if (unmatched.size() < mostRows) {
      unmatched.add(end);
    }
  }

  private void keep(Row row) {
    List<Row> rows = byUrgency.get(urgency(row.decision));
    if (rows.size() < mostRows) {
      rows.add(row);
    }
  }

  private static int urgency(Decision decision) {
    return switch (decision.type()) {
      case REJECT, ALARM -> 0;
      case FUTILITY, INCONCLUSIVE -> 1;
      case PROGRESS, UNDECIDED -> 2;
    };
  }

  private List<Row> rows() {
    return Stream.concat(
            open.values().stream().map(alarm -> new Row(alarm, null)),
            byUrgency.stream().flatMap(List::stream))
        .limit(mostRows)
        .toList();
  }

  /** Those of the listed events, the most urgent first. */
  Stream<String> keys() {
    return rows().stream().map(row -> row.decision.key()).distinct();
  }

  void write(JsonGenerator json) throws IOException {
    List<Row> rows = rows();
    json.writeNumberField("eventCount", count);
    json.writeBooleanField(
        "omitsAlarms",
        rows.stream().filter(row -> row.decision.type() == Result.Type.ALARM).count() < alarms);
    json.writeArrayFieldStart("events");
    for (Row row : rows) {
      write(json, row.decision);
      if (row.end != null) {
        write(json, row.end);
      }
    }
    for (Recovered end : unmatched.stream().limit(mostRows - rows.size()).toList()) {
      write(json, end);
    }
    json.writeEndArray();
  }

  private void write(JsonGenerator json, MonitorEvent event) throws IOException {
    json.writeStartObject();
    EventJson.writeEvent(json, event, withTime);
    json.writeEndObject();
  }

  private long timeOf(MonitorEvent event) {
    return withTime
        ? event.time().map(Instant::toEpochMilli).orElse(EventTime.NONE)
        : EventTime.NONE;
  }

  Stream<Finding> findings() {
    Map<List<Object>, List<Row>> joined = new LinkedHashMap<>();
    for (Row row : rows()) {
      if (urgency(row.decision) == 0 || row.decision.reason().filter("split"::equals).isPresent()) {
        // A key's alarms are one incident if they end together, or have not ended.
        List<Object> name =
            row.end != null
                ? List.of(row.decision.key(), row.end.time(), row.end.seen())
                : List.of(recovers ? row.decision.key() : joined.size());
        joined.computeIfAbsent(name, any -> new ArrayList<>()).add(row);
      }
    }
    return joined.values().stream().map(Episode::new);
  }

  private final class Episode implements Finding {
    private final Decision first;
    private final long time;
    private final Decision last;
    private final @Nullable Recovered end;

    Episode(List<Row> rows) {

      first = rows.get(0).decision;
      time = timeOf(first);
      last = rows.get(rows.size() - 1).decision;
      end = rows.get(0).end;
    }

    @Override
    public long time() {
      return time;
    }

    @Override
    public long seen() {
      return first.seen();
    }

    @Override
    public String monitor() {
      return first.monitor();
    }

    @Override
    public String key() {
      return first.key();
    }

    @Override
    public String direction() {
      return first.direction().map(Result.Direction::name).orElse("");
    }

    @Override
    public long began() {
      return first.type() == Result.Type.ALARM ? time : EventTime.NONE;
    }

    @Override
    public Incident.State state() {
      if (end != null) {
        return Incident.State.ENDED;
      }
      return recovers ? Incident.State.OPEN : Incident.State.UNKNOWN;
    }

    @Override
    public Incident.@Nullable End ending() {
      return end == null ? null : new Incident.End(end.reason(), timeOf(end));
    }

    @Override
    public void writeEvents(JsonGenerator json) throws IOException {
      json.writeFieldName("first");
      write(json, first);
      if (!last.equals(first)) {
        json.writeFieldName("last");
        write(json, last);
      }
      if (end != null) {
        json.writeFieldName("end");
        write(json, end);
      }
    }
  }
}
