package io.github.flinksprt.flink.internal;

import io.github.flinksprt.flink.Decision;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * All the monitors of a keyed function: takes each key's rows in order, and hands their readings to
 * the tests.
 *
 * <p>Whatever a timer does, the next row would do first: close the windows that have ended, and
 * expire the key. So results depend on the rows alone, and not on when watermarks arrive. The one
 * exception is at the end of bounded input: a window that ends after its key's last row is whole if
 * a watermark passed it first, and else cut short.
 */
public final class KeyedTests {
  /** The watermark, and the timer, at the end of bounded input. */
  static final long END = Long.MAX_VALUE;

  static final long NEVER = Long.MAX_VALUE;

  private static final Logger LOG = LoggerFactory.getLogger(KeyedTests.class);

  private final Plan plan;
  private final Scope scope = new Scope();
  private final TestStore store;
  private final MonitorRunner[] runners;
  private final MonitorRunner[] windowed;
  private final boolean keepsTime;
  private final ValueState<KeyClock> clocks;
  private final Reorderer reorderer;
  private final RecentIds ids;
  private int lastRunner;
  private boolean dropLogged;

  public KeyedTests(Plan plan, RuntimeContext runtime) {
    this.plan = plan;
    List<Monitor> monitors = plan.monitors();
    TestStore tests = new TestStore(runtime);
    store = tests;
    MonitorRunner[] all = new MonitorRunner[monitors.size()];
    Arrays.setAll(all, i -> new MonitorRunner(monitors.get(i), plan, scope, tests, runtime));
    runners = all;
    windowed =
        IntStream.range(0, all.length)
            .filter(i -> monitors.get(i).window() > 0)
            .mapToObj(i -> all[i])
            .toArray(MonitorRunner[]::new);
    keepsTime =
        plan.reorder() || plan.idHorizon() > 0 || plan.expireAfter() > 0 || windowed.length > 0;
    clocks = runtime.getState(new ValueStateDescriptor<>("sprt.clock", new KeyClockSerializer()));
    reorderer = new Reorderer(runtime);
    ids = new RecentIds(plan.idHorizon(), runtime);
  }

  /** A sum that stops short of the end of time. */
  static long after(long time, long duration) {
    return time >= END - 1 - duration ? END - 1 : time + duration;
  }

  /** Takes a row of usable readings, and returns false if it is late. */
  public boolean accept(
      Row row, KeyedProcessFunction<?, ?, Decision>.Context context, Collector<Decision> out)
      throws Exception {
    scope.enter(context, out);
    boolean onTime = take(row);
    store.flush();
    return onTime;
  }

  /** Whether rows need their key's clock. If not, a lone reading needs no row. */
  public boolean keepsTime() {
    return keepsTime;
  }

  /**
   * In place of a row, for a plan with one monitor that does not {@linkplain #keepsTime keep time}.
   */
  public void accept(
      Reading reading,
      long time,
      KeyedProcessFunction<?, ?, Decision>.Context context,
      Collector<Decision> out)
      throws Exception {
    scope.enter(context, out);
    runners[0].accept(reading, time);
    store.flush();
  }

  private boolean take(Row row) throws Exception {
    if (!keepsTime) {
      dispatch(row);
      return true;
    }
    KeyClock clock = Objects.requireNonNullElseGet(clocks.value(), KeyClock::new);
    if (!plan.reorder()) {
      process(row, clock);
      save(clock);
    } else if (row.time < clock.now) {
      boolean repeat = ids.contains(row);
      count(row, repeat ? Count.REPEATED : Count.LATE);
      return repeat;
    } else if (reorderer.add(row, clock)) {
      save(clock);
    }
    return true;
  }

  public void onTimer(
      long timestamp, KeyedProcessFunction<?, ?, Decision>.Context context, Collector<Decision> out)
      throws Exception {
    scope.enter(context, out);
    wake(timestamp, scope.timers().currentWatermark());
    store.flush();
  }

  private void wake(long timestamp, long watermark) throws Exception {
    KeyClock clock = clocks.value();
    if (clock == null) {
      if (timestamp == END) {
        reportUndecided();
      }
      return;
    }

    clock.timer = NEVER;
    for (Row row : reorderer.release(watermark, clock)) {
      process(row, clock);
    }
    closeWindows(watermark, clock);
    if (clock.oldestWaiting == NEVER && expiry(clock) != NEVER && watermark >= expiry(clock)) {
      expire();
      clocks.clear();
      scope.timers().deleteEventTimeTimer(END);
    } else if (timestamp == END) {
      reportUndecided();
    } else {
      save(clock);
    }
  }

  private void process(Row row, KeyClock clock) throws Exception {
    closeWindows(row.time, clock);
    if (row.time >= expiry(clock)) {
      expire();
    }
    clock.advance(row.time);
    if (plan.idHorizon() > 0) {
      if (ids.contains(row)) {
        count(row, Count.REPEATED);
        return;
      }
      ids.add(row, clock);
    }
    dispatch(row);
  }

  private void dispatch(Row row) throws Exception {
    for (Reading reading : row.readings) {
      MonitorRunner runner = runnerOf(reading);
      if (runner != null) {
        runner.accept(reading, row.time);
      }
    }
  }

  private void count(Row row, Count count) {
    for (Reading reading : row.readings) {
      MonitorRunner runner = runnerOf(reading);
      if (runner != null) {
        runner.counts.add(count);
      }
    }
  }

  /** Null for a reading that waited in a savepoint while its monitor was removed or changed. */
  private @Nullable MonitorRunner runnerOf(Reading reading) {
    // Readings come in the order of the monitors, so the search goes on where it last ended.
    for (int tried = 0; tried < runners.length; tried++) {
      lastRunner = lastRunner + 1 == runners.length ? 0 : lastRunner + 1;
      if (runners[lastRunner].tag == reading.tag()) {
        return runners[lastRunner];
      }
    }
    if (!dropLogged) {
      dropLogged = true;
      LOG.warn(
          "Records that waited for their order in the savepoint are dropped for each monitor that"
              + " has since been removed or changed.");
    }
    return null;
  }

  private void closeWindows(long time, KeyClock clock) throws Exception {
    for (MonitorRunner runner : windowed) {
      clock.advance(runner.closeWindows(time));
    }
  }

  private long nextClose() throws IOException {
    long next = NEVER;
    for (MonitorRunner runner : windowed) {
      next = Math.min(next, runner.nextClose());
    }
    return next;
  }

  private void reportUndecided() throws IOException {
    for (MonitorRunner runner : runners) {
      runner.reportUndecided();
    }
  }

  /** When the key is forgotten if nothing more comes. Open windows keep it alive. */
  private long expiry(KeyClock clock) throws IOException {
    boolean expires = plan.expireAfter() > 0 && clock.now != Row.NO_TIME && nextClose() == NEVER;
    return expires ? after(clock.now, plan.expireAfter()) : NEVER;
  }

  private void expire() throws IOException {
    if (plan.undecidedAtEnd()) {
      // Or else it would depend on the timing of watermarks whether this key is ever reported.
      reportUndecided();
    }
    for (MonitorRunner runner : runners) {
      runner.expire();
    }
    store.clear();
    ids.clear();
  }

  /** Stores the clock, and makes sure that a timer fires by the time there is work. */
  private void save(KeyClock clock) throws IOException {
    long due =
        clock.oldestWaiting != NEVER
            ? Math.min(clock.oldestWaiting, nextClose())
            : Math.min(nextClose(), expiry(clock));
    due = Math.max(due, clock.notBefore);
    if (due < clock.timer) {
      if (clock.timer != NEVER) {
        scope.timers().deleteEventTimeTimer(clock.timer);
      }
      scope.timers().registerEventTimeTimer(due);
      clock.timer = due;
    }
    clocks.update(clock);
  }
}
