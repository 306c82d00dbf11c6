package io.github.flinksprt.flink.internal.order;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.engine.spi.Count;
import io.github.flinksprt.engine.spi.EngineSettings;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.engine.spi.Host;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.engine.spi.Row;
import io.github.flinksprt.flink.internal.KeyClock;
import io.github.flinksprt.flink.internal.States;
import io.github.flinksprt.flink.internal.prepare.MonitorRouter;
import io.github.flinksprt.flink.internal.prepare.MonitorRouter.Unordered;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.flink.api.common.state.ValueState;
import org.jspecify.annotations.Nullable;

/**
 * Moves each key through event time: passes its rows on in order and without repeats, closes its
 * windows and periods when they end, and expires it when it is idle.
 *
 * <p>Whatever a timer does, the next row would do first. So results depend on the rows alone, and
 * not on when watermarks arrive. At the end of bounded input, the latest time in the input says
 * which windows and periods are complete.
 */
public final class KeyTimeline {
  private final EngineSettings settings;
  private final Host host;
  private final MonitorRouter monitors;
  private final boolean keepsTime;

  /**
   * Whether a row may skip the reorder buffer. Not with ids, of which the first in order counts.
   */
  private final boolean skipsOrder;

  private final KeyExpiry expiry;
  private final MonitorTimes times;

  private final ValueState<KeyClock> clocks;
  private final @Nullable ReorderBuffer buffer;
  private final RecentIds ids;

  public KeyTimeline(EngineSettings settings, Host host, MonitorRouter monitors) {
    this.settings = settings;
    this.host = host;
    this.monitors = monitors;
    keepsTime =
        settings.reorder()
            || settings.idHorizon() > 0
            || settings.expireAfter() > 0
            || monitors.keepsTime();
    times = new MonitorTimes(settings.all());
    expiry = new KeyExpiry(settings, monitors.windows);
    skipsOrder = settings.reorder() && settings.idHorizon() == 0 && monitors.mayAddUnordered();
    clocks = host.state(States.clock());
    buffer = host.ordersRows() ? null : new ReorderBuffer(host);
    ids = new RecentIds(settings.idHorizon(), host);
  }

  public boolean keepsTime() {
    return keepsTime;
  }

  /** Returns the readings that are late. The others are taken. */
  public List<Reading> accept(Row row) throws Exception {
    if (!keepsTime) {
      monitors.accept(row);
      return List.of();
    }
    if (skipsOrder && addUnordered(row)) {
      return List.of();
    }
    KeyClock clock = Objects.requireNonNullElseGet(clocks.value(), KeyClock::new);
    if (!settings.reorder()) {
      test(List.of(row), clock);
      MonitorTimes.raise(monitors.tested(), clock);
      save(clock);
      return List.of();
    }
    if (row.time >= clock.tested() && row.time >= clock.unwatchedUntil) {
      hold(row, clock);
      return List.of();
    }
    return acceptOld(row, clock);
  }

  /** For a row that some monitor may have gone past. */
  private List<Reading> acceptOld(Row row, KeyClock clock) throws Exception {
    List<Reading> late = new ArrayList<>();
    List<Reading> inTime = new ArrayList<>();
    for (Reading reading : row.readings) {
      (monitors.isLate(reading, row.time, monitor -> times.of(monitor, clock)) ? late : inTime)
          .add(reading);
    }
    if (!late.isEmpty() && ids.contains(row)) {
      monitors.count(List.of(row.readings), Count.REPEATED);
      return List.of();
    }
    monitors.count(late, Count.LATE);
    if (!inTime.isEmpty()) {
      hold(row.with(inTime), clock);
    }
    return late;
  }

  /** Returns whether the row has gone straight into its open periods. */
  private boolean addUnordered(Row row) throws IOException {
    Unordered result = monitors.addUnordered(row);
    if (result == Unordered.ADDED_FIRST || (result == Unordered.ADDED && expiry.needsEachRow())) {
      KeyClock clock = clocks.value();
      if (clock != null && expiry.noteUnordered(row.time, clock)) {
        clocks.update(clock);
      }
    }
    return result != Unordered.REFUSED;
  }

  private void hold(Row row, KeyClock clock) throws Exception {
    boolean changed = requireNonNull(buffer).add(row, clock);
    long passed = host.timePassed();
    if (row.time < passed && passed != EventTime.END && monitors.beginsCounting(row)) {
      clock.unwatchedUntil = Math.max(clock.unwatchedUntil, passed);
      changed = true;
    }
    if (changed) {
      save(clock);
    }
    if (row.time <= host.watermark()) {
      host.overdue(row.time);
    }
  }

  public boolean isLate(long time) throws IOException {
    KeyClock clock = clocks.value();
    return clock != null && time < clock.tested();
  }

  /** {@code ordered} holds the rows that are due, if the host orders them. */
  public void onTimer(long time, List<Row> ordered) throws Exception {
    KeyClock clock = clocks.value();
    if (clock != null || !ordered.isEmpty()) {
      clock = Objects.requireNonNullElseGet(clock, KeyClock::new);
      long watermark = host.watermark();
      // After a restore the watermark starts again, behind what the key has tested.
      long reached = Math.max(watermark, clock.tested());
      test(buffer == null ? ordered : buffer.release(reached, clock), clock);
      passWatermark(watermark, clock);
      MonitorTimes.raise(monitors.tested(), clock);
      addHeldToOpenPeriods(clock);
      if (hasExpired(watermark, clock)) {
        forgetKey(watermark, clock);
        return;
      }
      if (time != EventTime.END) {
        save(clock);
      }
    }
    if (time == EventTime.END) {
      monitors.reportUndecided();
    }
  }

  /** Tests rows that are in order. */
  private void test(List<Row> due, KeyClock clock) throws Exception {
    times.arrange(clock);
    monitors.begin(clock.unwatchedUntil);
    // A period that the key has gone past belongs to a monitor that was removed and has come back.
    // It has missed records, so what follows it is no silence.
    monitors.dropPeriodsEndedBy(clock.tested());
    for (int i = 0; i < due.size(); i++) {
      test(due.get(i), clock);
      if (i + 1 == due.size() || due.get(i + 1).time != due.get(i).time) {
        monitors.endTies(due.get(i).time);
      }
    }
  }

  private void test(Row row, KeyClock clock) throws Exception {
    passTime(row.time, clock);
    if (row.time >= expiry.of(clock)) {
      monitors.expireAlarms(expiry.of(clock));
      endRun();
    }
    clock.advance(row.time);
    if (settings.idHorizon() > 0) {
      if (ids.contains(row)) {
        monitors.count(List.of(row.readings), Count.REPEATED);
        return;
      }
      ids.add(row, clock);
    }
    monitors.accept(row);
  }

  /** Closes the windows that end by this time, and the periods that end before the key expires. */
  private void passTime(long time, KeyClock clock) throws Exception {
    clock.advance(monitors.windows.advanceTo(time));
    long closed = monitors.periods.advanceTo(Math.min(time, expiry.of(clock)));
    clock.periodsClosed = Math.max(clock.periodsClosed, closed);
  }

  private void passWatermark(long watermark, KeyClock clock) throws Exception {
    if (clock.timer <= watermark) {
      clock.timer = EventTime.NEVER;
    }
    passTime(
        Math.max(watermark == EventTime.END ? host.endOfInput() : watermark, clock.tested()),
        clock);
    if (watermark == EventTime.END) {
      monitors.cutWindowsShort();
    }
  }

  /**
   * The rows that came while the last period was still open need no timers of their own, now that
   * theirs is.
   */
  private void addHeldToOpenPeriods(KeyClock clock) throws Exception {
    if (skipsOrder && buffer != null) {
      buffer.offerHeld(
          clock,
          row -> {
            boolean added = monitors.addUnordered(row) != Unordered.REFUSED;
            if (added) {
              expiry.noteUnordered(row.time, clock);
            }
            return added;
          });
    }
  }

  private boolean hasExpired(long watermark, KeyClock clock) throws IOException {
    long time = expiry.of(clock);
    return clock.oldestWaiting == EventTime.NEVER && time != EventTime.NEVER && watermark >= time;
  }

  private void forgetKey(long watermark, KeyClock clock) throws Exception {
    // The last watermark passes every time, but an incident does not end because the input does.
    if (watermark != EventTime.END || expiry.of(clock) <= host.endOfInput()) {
      monitors.expireAlarms(expiry.of(clock));
    }
    endRun();
    clocks.clear();
    host.deleteTimer(EventTime.END);
  }

  private void endRun() throws Exception {
    if (settings.undecidedAtEnd()) {
      // The key is reported now, or the timing of watermarks would decide whether it ever is.
      monitors.reportUndecided();
    }
    monitors.expire();
    ids.clear();
  }

  /** Stores the clock, and makes sure that a timer fires by the time there is work. */
  private void save(KeyClock clock) throws IOException {
    long due = nextDue(clock);
    if (due < clock.timer) {
      if (clock.timer != EventTime.NEVER) {
        host.deleteTimer(clock.timer);
      }
      host.setTimer(due);
      clock.timer = due;
    }
    clocks.update(clock);
  }

  private long nextDue(KeyClock clock) throws IOException {
    long expires = expiry.of(clock);
    // An experiment is not due to end just because the input has.
    long due =
        Math.min(
            host.watermark() == EventTime.END ? EventTime.NEVER : monitors.windows.nextDue(),
            clock.oldestWaiting != EventTime.NEVER ? clock.oldestWaiting : expires);
    long periodEnd = monitors.periods.nextDue();
    // A period stays open if the key expires or the input ends first.
    if (periodEnd < due && periodEnd <= expires && host.watermark() != EventTime.END) {
      due = periodEnd;
    }
    return Math.max(due, clock.notBefore);
  }
}
