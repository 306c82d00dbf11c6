package io.github.flinksprt.flink.internal.prepare;

import io.github.flinksprt.engine.spi.Count;
import io.github.flinksprt.engine.spi.EngineSettings;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.engine.spi.Host;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.engine.spi.Row;
import io.github.flinksprt.flink.internal.emit.OpenAlarms;
import io.github.flinksprt.flink.internal.evaluate.CallCache;
import io.github.flinksprt.flink.internal.evaluate.TestStore;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hands each reading to its monitor, and shows the order stage the work of all monitors as one. */
public final class MonitorRouter {
  /** What came of an attempt to add a row to its open periods, ahead of its turn. */
  public enum Unordered {
    REFUSED,
    ADDED,
    /** It was added, and one of those periods had no value before. */
    ADDED_FIRST
  }

  private static final Logger LOG = LoggerFactory.getLogger(MonitorRouter.class);

  /** The ends of units' windows, and of experiments and their periods. */
  public final Schedule windows;

  /** The ends of periods. */
  public final Schedule periods;

  private final TestStore store;
  private final OpenAlarms alarms;
  private final Lane[] lanes;
  private final MonitorLane[] tests;
  private final ExperimentLane[] experiments;

  /** Those that take the readings of one time together. */
  private final Lane[] tied;

  private final UnitPreparer[] windowed;
  private final PeriodPreparer[] periodic;

  /** By monitor, the latest time that it has tested since {@link #begin}. */
  private final long[] tested;

  /** Those of the row that is being added out of order. */
  private final PeriodPreparer[] ofRow;

  private int lastFound;
  private boolean dropLogged;

  public MonitorRouter(EngineSettings settings, Host host, TestStore store, CallCache cache) {
    this.store = store;
    alarms = new OpenAlarms(host);
    tests =
        settings.monitors().stream()
            .map(monitor -> new MonitorLane(monitor, settings, host, store, cache, alarms))
            .toArray(MonitorLane[]::new);
    experiments =
        settings.experiments().stream()
            .map(monitor -> new ExperimentLane(monitor, settings, host, cache))
            .toArray(ExperimentLane[]::new);
    lanes = Stream.of(tests, experiments).flatMap(Arrays::stream).toArray(Lane[]::new);
    tied =
        Stream.concat(
                Arrays.stream(tests).filter(lane -> lane.monitor.groupsTies()),
                Arrays.stream(experiments))
            .toArray(Lane[]::new);
    tested = new long[lanes.length];
    Map<Integer, UnitPreparer> withWindows = new TreeMap<>();
    Map<Integer, PeriodPreparer> withPeriods = new TreeMap<>();
    for (int i = 0; i < tests.length; i++) {
      if (tests[i].preparer instanceof PeriodPreparer preparer) {
        withPeriods.put(i, preparer);
      } else if (tests[i].preparer instanceof UnitPreparer preparer
          && tests[i].monitor.window() > 0) {
        withWindows.put(i, preparer);
      }
    }
    windowed = withWindows.values().toArray(UnitPreparer[]::new);
    periodic = withPeriods.values().toArray(PeriodPreparer[]::new);
    Map<Integer, Schedule> schedules = new TreeMap<>(withWindows);
    for (int i = 0; i < experiments.length; i++) {
      schedules.put(tests.length + i, experiments[i]);
    }
    windows = Schedule.of(schedules, tested);
    periods = Schedule.of(withPeriods, tested);
    ofRow = new PeriodPreparer[periodic.length];
  }

  /** Whether any monitor has work to do when time passes. */
  public boolean keepsTime() {
    return windowed.length + periodic.length > 0;
  }

  /**
   * Must precede the rows and the steps of time of one call, where time is kept.
   *
   * @param unwatchedUntil the time up to which empty periods are no silence of the key
   */
  public void begin(long unwatchedUntil) {
    Arrays.fill(tested, EventTime.NONE);
    for (PeriodPreparer preparer : periodic) {
      preparer.unwatchedUntil = unwatchedUntil;
    }
  }

  /**
   * By its place in the config, the latest time that each monitor has tested since {@link #begin}.
   */
  public long[] tested() {
    return tested;
  }

  /**
   * Whether the reading's monitor has tested past its time.
   *
   * @param testedBy by a monitor's place in the config, the latest time that it has tested
   */
  public boolean isLate(Reading reading, long time, IntToLongFunction testedBy) throws IOException {
    Lane lane = find(reading);
    return lane != null
        && (time < testedBy.applyAsLong(lastFound)
            || (lane.periods() != null && lane.periods().isBeforeOpenPeriod(time)));
  }

  /** Whether the row is the key's first for a monitor that takes empty periods as 0. */
  public boolean beginsCounting(Row row) throws IOException {
    for (Reading reading : row.readings) {
      Lane lane = find(reading);
      if (lane != null && lane.periods() != null && lane.periods().awaitsFirstRecord()) {
        return true;
      }
    }
    return false;
  }

  public void accept(Row row) throws Exception {
    for (Reading reading : row.readings) {
      Lane lane = find(reading);
      if (lane != null) {
        lane.accept(reading, row.time);
        // A period takes its readings in any order, and is tested only when it ends.
        tested[lastFound] =
            lane.periods() != null ? tested[lastFound] : Math.max(tested[lastFound], row.time);
      }
    }
  }

  /** Where no time is kept. */
  public void accept(Reading reading, long time) throws Exception {
    Lane lane = find(reading);
    if (lane != null) {
      lane.accept(reading, time);
    }
  }

  /**
   * Must follow the last row of each time, before any other call. Experiments take their readings
   * only now.
   */
  public void endTies(long time) throws Exception {
    for (Lane lane : tied) {
      lane.endTies(time);
    }
  }

  /** Whether {@link #addUnordered} can ever take a row. */
  public boolean mayAddUnordered() {
    return Arrays.stream(periodic).anyMatch(PeriodPreparer::ignoresOrder);
  }

  /** Takes the row now if each of its monitors would make the same of it in any order. */
  public Unordered addUnordered(Row row) throws IOException {
    for (int i = 0; i < row.readings.length; i++) {
      Lane lane = find(row.readings[i]);
      PeriodPreparer preparer = lane == null ? null : lane.periods();
      if (preparer == null || !preparer.canAddUnordered(row.time)) {
        return Unordered.REFUSED;
      }
      ofRow[i] = preparer;
    }
    boolean first = false;
    for (int i = 0; i < row.readings.length; i++) {
      first |= !ofRow[i].hasValues();
      ofRow[i].addUnordered(row.readings[i]);
    }
    return first ? Unordered.ADDED_FIRST : Unordered.ADDED;
  }

  /** Counts readings that are not tested, each for its monitor. */
  public void count(List<Reading> readings, Count count) {
    for (Reading reading : readings) {
      Lane lane = find(reading);
      if (lane != null) {
        lane.counters().add(count);
      }
    }
  }

  /** Null for a reading that waited in a savepoint while its monitor was removed or changed. */
  private @Nullable Lane find(Reading reading) {
    // Readings come in the order of the monitors, so the search goes on where it last ended.
    for (int tried = 0; tried < lanes.length; tried++) {
      lastFound = lastFound + 1 == lanes.length ? 0 : lastFound + 1;
      if (lanes[lastFound].tag() == reading.tag()) {
        return lanes[lastFound];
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

  /** Drops the open periods that should have ended by this time, untested. */
  public void dropPeriodsEndedBy(long time) throws IOException {
    for (PeriodPreparer preparer : periodic) {
      if (preparer.nextDue() <= time) {
        preparer.clear();
      }
    }
  }

  /** Hands over the windows that are open at the end of the input. */
  public void cutWindowsShort() throws Exception {
    for (UnitPreparer preparer : windowed) {
      preparer.cutWindowsShort();
    }
    for (ExperimentLane lane : experiments) {
      lane.cutWindowsShort();
    }
  }

  public void reportUndecided() throws Exception {
    for (Lane lane : lanes) {
      lane.reportUndecided();
    }
  }

  /** Ends the alarms of a key that expires at this time, also those of removed monitors. */
  public void expireAlarms(long time) throws IOException {
    if (alarms.monitors().isEmpty()) {
      return;
    }
    for (MonitorLane lane : tests) {
      lane.test.expireAlarms(time);
    }
    for (int removed : alarms.monitors()) {
      alarms.end(removed, false, store.expired(removed), time);
    }
  }

  /** Forgets the current key, apart from its open alarms. */
  public void expire() throws Exception {
    for (Lane lane : lanes) {
      lane.expire();
    }
    store.clear();
  }
}
