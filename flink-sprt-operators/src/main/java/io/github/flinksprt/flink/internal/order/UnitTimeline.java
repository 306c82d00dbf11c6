package io.github.flinksprt.flink.internal.order;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.github.flinksprt.engine.spi.Count;
import io.github.flinksprt.engine.spi.Counters;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.engine.spi.Host;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.engine.spi.Row;
import io.github.flinksprt.flink.internal.KeyClock;
import io.github.flinksprt.flink.internal.States;
import io.github.flinksprt.flink.internal.prepare.UnitHistory;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.state.ValueState;
import org.jspecify.annotations.Nullable;

/**
 * Moves each unit of the join through event time: passes its records to its {@link UnitHistory} in
 * order and without repeats, closes its windows, and forgets it.
 *
 * <p>Each row for an experiment leaves when the watermark first reaches its time, and so before
 * that watermark does. An exposure that the watermark has passed is late, since outcomes that
 * followed it may have gone unnoted. An outcome is late only if its window has closed.
 */
public final class UnitTimeline {
  /** Takes a row that has waited, and cannot be used after all. */
  public interface Refuser {
    void refuse(Row row, String reason) throws Exception;
  }

  private record Joined(int tag, UnitHistory history, Counters counters) {}

  private final Host host;
  private final Refuser refuser;
  private final long idHorizon;

  /** By their state ids. */
  private final Map<Integer, Joined> monitors = new HashMap<>();

  private final ValueState<KeyClock> clocks;
  private final ValueState<byte[]> histories;
  private final ReorderBuffer buffer;
  private final RecentIds ids;

  public UnitTimeline(
      List<ExperimentMonitor> experiments,
      long idHorizon,
      Host host,
      UnitHistory.Outlet outlet,
      Refuser refuser) {
    this.host = host;
    this.refuser = refuser;
    this.idHorizon = idHorizon;
    for (ExperimentMonitor monitor : experiments) {
      Counters counters = host.counters(monitor.name());
      monitors.put(
          monitor.stateId(),
          new Joined(monitor.tag(), new UnitHistory(monitor, counters, outlet), counters));
    }
    clocks = host.state(States.clock());
    histories = host.state(States.unitHistory());
    buffer = new ReorderBuffer(host);
    ids = new RecentIds(idHorizon, host);
  }

  /** The current unit's monitor, with its history; or null if that monitor is no more. */
  private @Nullable Joined load() throws IOException {
    Joined monitor = monitors.get(ExperimentMonitor.stateIdIn(host.key()));
    if (monitor != null) {
      monitor.history.load(ExperimentMonitor.unitIn(host.key()), histories.value());
    }
    return monitor;
  }

  /** Takes a row as {@link ExperimentMonitor#byUnit} gives it. Returns why it is late, or null. */
  public @Nullable String accept(Row row) throws Exception {
    KeyClock clock = requireNonNullElseGet(clocks.value(), KeyClock::new);
    if (row.time > host.timePassed()) {
      buffer.add(row, clock);
      save(clock, Math.min(clock.timer, row.time));
      return null;
    }
    Joined monitor = load();
    if (monitor == null) {
      return null;
    }
    Reading reading = row.readings[0];
    boolean exposes = exposes(row, monitor);
    boolean counts = isNew(row, monitor, clock);
    if (reading.arm() != null) {
      monitor.history.assignLate(requireNonNull(reading.unit()), row.time);
    }
    boolean inTime =
        !exposes && (!counts || monitor.history.add(requireNonNull(reading.parts()), row.time));
    store(monitor, clock);
    if (inTime) {
      return null;
    }
    monitor.counters.add(Count.LATE);
    return "late: "
        + (exposes ? "the experiments have" : "a window of its unit has")
        + " already gone past "
        + Instant.ofEpochMilli(row.time)
        + "; a longer max-delay would wait for it";
  }

  private static boolean exposes(Row row, Joined monitor) {
    Reading reading = row.readings[0];
    return requireNonNull(reading.parts()).isExposure()
        && !monitor.history.wasExposed(requireNonNull(reading.unit()), row.time);
  }

  /**
   * Whether the row's values count. Its arm does in any case, since one event may come once for
   * each of the unit's experiments, always with the same id.
   */
  private boolean isNew(Row row, Joined monitor, KeyClock clock) throws Exception {
    if (row.id != null && ids.contains(row)) {
      monitor.counters.add(Count.REPEATED, exposes(row, monitor) ? 0 : 1);
      return false;
    } else if (row.id != null) {
      clock.advance(row.time);
      ids.add(row, clock);
    }
    return true;
  }

  public void onTimer() throws Exception {
    KeyClock clock = clocks.value();
    if (clock == null) {
      return;
    }
    long watermark = host.watermark();
    List<Row> due = buffer.release(watermark, clock);
    Joined monitor = load();
    if (monitor == null) {
      histories.clear();
      save(clock, clock.oldestWaiting);
      return;
    }
    // A row from before its monitor was changed is of no use.
    due = due.stream().filter(row -> row.readings[0].tag() == monitor.tag).toList();
    for (int from = 0, to = 0; from < due.size(); from = to) {
      while (to < due.size() && due.get(to).time == due.get(from).time) {
        to++;
      }
      take(due.subList(from, to), monitor, clock);
    }
    monitor.history.advanceTo(watermark == EventTime.END ? host.endOfInput() : watermark);
    if (watermark == EventTime.END) {
      monitor.history.cutShort();
      histories.clear();
      save(clock, EventTime.NEVER);
    } else {
      store(monitor, clock);
    }
  }

  /** Takes the rows of one time: first their arms, and then their values. */
  private void take(List<Row> rows, Joined monitor, KeyClock clock) throws Exception {
    long time = rows.get(0).time;
    monitor.history.advanceTo(time);
    List<Row> ordered = new ArrayList<>(rows);
    ordered.sort(Comparator.comparing(row -> row.readings[0], monitor.history.tieOrder()));
    List<Row> fresh = new ArrayList<>();
    for (Row row : ordered) {
      if (isNew(row, monitor, clock)) {
        fresh.add(row);
      }
      Reading reading = row.readings[0];
      if (reading.arm() != null
          && !monitor.history.assign(requireNonNull(reading.unit()), reading, time)) {
        monitor.counters.add(Count.OVER_LIMIT);
        refuser.refuse(
            row,
            "its unit is in "
                + UnitHistory.MOST_EXPERIMENTS
                + " experiments already, which is the limit");
      }
    }
    fresh.forEach(row -> monitor.history.add(requireNonNull(row.readings[0].parts()), time));
  }

  private void store(Joined monitor, KeyClock clock) throws IOException {
    histories.update(monitor.history.store());
    // Only ids move the clock.
    long idsEnd =
        clock.now == EventTime.NONE ? EventTime.NONE : EventTime.after(clock.now, idHorizon + 1);
    if (idsEnd != EventTime.NONE && idsEnd <= host.watermark()) {
      forgetIds(clock);
    }
    save(
        clock,
        Math.min(
            Math.min(monitor.history.nextDue(), clock.oldestWaiting),
            clock.now == EventTime.NONE ? EventTime.NEVER : idsEnd));
  }

  private void forgetIds(KeyClock clock) {
    if (clock.now != EventTime.NONE) {
      ids.clear();
      clock.now = EventTime.NONE;
    }
  }

  /** Leaves the unit one timer for when it next has work, or nothing at all if it has none. */
  private void save(KeyClock clock, long due) throws IOException {
    if (due != clock.timer && clock.timer != EventTime.NEVER) {
      host.deleteTimer(clock.timer);
    }
    if (due == EventTime.NEVER) {
      forgetIds(clock);
      clocks.clear();
      return;
    }
    if (due != clock.timer) {
      host.setTimer(due);
      clock.timer = due;
    }
    clocks.update(clock);
  }
}
