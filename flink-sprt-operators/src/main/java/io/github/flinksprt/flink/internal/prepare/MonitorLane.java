package io.github.flinksprt.flink.internal.prepare;

import io.github.flinksprt.engine.spi.CompiledMonitor;
import io.github.flinksprt.engine.spi.Count;
import io.github.flinksprt.engine.spi.Counters;
import io.github.flinksprt.engine.spi.EngineSettings;
import io.github.flinksprt.engine.spi.Host;
import io.github.flinksprt.engine.spi.Monitor;
import io.github.flinksprt.engine.spi.Periods;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.flink.internal.States;
import io.github.flinksprt.flink.internal.emit.OpenAlarms;
import io.github.flinksprt.flink.internal.evaluate.CallCache;
import io.github.flinksprt.flink.internal.evaluate.TestRunner;
import io.github.flinksprt.flink.internal.evaluate.TestStore;
import io.github.flinksprt.internal.Hashes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One monitor's way through the engine: its {@link Preparer}, joined to its test. */
final class MonitorLane implements Lane {
  final Monitor monitor;
  private final int tag;
  private final Counters counters;
  final TestRunner test;
  final Preparer preparer;
  private final TieOrder tieOrder;
  private final Host host;
  private final CallCache cache;

  /** For an experiment in event time, its readings of the present time; otherwise null. */
  private final @Nullable List<Reading> ties;

  MonitorLane(
      Monitor monitor,
      EngineSettings settings,
      Host host,
      TestStore store,
      CallCache cache,
      OpenAlarms alarms) {
    CompiledMonitor compiled = CompiledMonitor.of(monitor);
    this.monitor = monitor;
    this.host = host;
    this.cache = cache;
    tag = compiled.tag();
    counters = host.counters(monitor.name());
    tieOrder = TieOrder.of(monitor);
    ties = monitor.groupsTies() ? new ArrayList<>() : null;
    test = new TestRunner(compiled, settings, host, counters, store, cache, alarms, this::runBegun);
    Periods periods = monitor.periods();
    if (periods != null) {
      preparer =
          new PeriodPreparer(
              compiled,
              periods,
              settings.expireAfter() > 0,
              test,
              counters,
              cache.cached(host.state(States.period(monitor))));
    } else if (monitor.perUnit()) {
      preparer = new UnitPreparer(monitor, test, counters, host, cache);
    } else {
      preparer = new PassThroughPreparer(test);
    }
  }

  @Override
  public int tag() {
    return tag;
  }

  @Override
  public Counters counters() {
    return counters;
  }

  @Override
  public @Nullable PeriodPreparer periods() {
    return preparer instanceof PeriodPreparer periods ? periods : null;
  }

  @Override
  public void reportUndecided() throws IOException {
    if (preparer instanceof PeriodPreparer periods && periods.hasValues()) {
      counters.add(Count.OPEN_PERIODS);
    }
    test.reportUndecided();
  }

  @Override
  public void accept(Reading reading, long time) throws Exception {
    if (ties != null) {
      ties.add(reading);
    } else {
      preparer.accept(reading, time);
    }
  }

  @Override
  public void endTies(long time) throws Exception {
    if (ties == null) {
      return;
    }
    if (ties.size() > 1) {
      test.load(time);
      tieOrder.arrange(ties, Hashes.mix(test.seed(), time));
    }
    for (Reading reading : ties) {
      preparer.accept(reading, time);
    }
    ties.clear();
  }

  private void runBegun(boolean settingsChanged) throws Exception {
    preparer.dropUntested();
    if (settingsChanged) {
      clearOtherPreparers();
    }
  }

  @Override
  public void expire() throws Exception {
    if (test.expire()) {
      clearOtherPreparers();
    }
    preparer.clear();
  }

  /** Under its earlier settings the monitor may have had {@code unit} or {@code every}. */
  private void clearOtherPreparers() throws Exception {
    if (monitor.periods() == null) {
      host.state(States.period(monitor)).clear();
    }
    if (!monitor.perUnit()) {
      new UnitPreparer(monitor, test, counters, host, cache).clear();
    }
    if (!UnitPreparer.keepsExtras(monitor)) {
      host.state(States.unitExtras(monitor)).clear();
    }
  }
}
