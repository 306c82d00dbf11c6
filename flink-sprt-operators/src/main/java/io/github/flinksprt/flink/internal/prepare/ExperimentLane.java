package io.github.flinksprt.flink.internal.prepare;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.engine.spi.Count;
import io.github.flinksprt.engine.spi.Counters;
import io.github.flinksprt.engine.spi.EngineSettings;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.engine.spi.Host;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.flink.internal.evaluate.CallCache;
import io.github.flinksprt.flink.internal.evaluate.ExperimentRunner;
import io.github.flinksprt.internal.Hashes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A whole experiment's way through the engine. What is due at a time precedes the rows of that
 * time.
 */
final class ExperimentLane implements Lane, Schedule {
  private final int tag;
  private final boolean timed;
  private final TieOrder tieOrder;
  private final Counters counters;
  private final ExperimentRunner runner;
  private final @Nullable JoinWithinKey join;

  /** Of the present time: the records that are still to be joined, and the rows for the rule. */
  private final List<Reading> unjoined = new ArrayList<>();

  private final List<Reading> ties = new ArrayList<>();

  ExperimentLane(ExperimentMonitor monitor, EngineSettings settings, Host host, CallCache cache) {
    tag = monitor.tag();
    timed = monitor.timed();
    tieOrder =
        monitor.plan().joins()
            ? TieOrder.WINDOWS_FIRST
            : monitor.plan().hasTotals() ? TieOrder.SUMMED_BY_ARM : TieOrder.SHUFFLED;
    counters = host.counters(monitor.name());
    runner = new ExperimentRunner(monitor, settings, host, counters, cache);
    join =
        settings.joinsUnits() && monitor.plan().joins()
            ? new JoinWithinKey(monitor, host, counters, cache, ties::add)
            : null;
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
    return null;
  }

  @Override
  public void accept(Reading reading, long time) throws IOException {
    if (runner.isFinished()) {
      // The join has counted the outcomes that the row of a window stands for.
      counters.add(
          Count.AFTER_DECISION,
          join != null || requireNonNull(reading.parts()).isExposure() ? 1 : 0);
    } else if (!timed) {
      runner.take(reading, time);
    } else {
      (join == null ? ties : unjoined).add(reading);
    }
  }

  @Override
  public void endTies(long time) throws Exception {
    if (!unjoined.isEmpty()) {
      requireNonNull(join).accept(unjoined, time);
      unjoined.clear();
    }
    if (ties.isEmpty()) {
      return;
    }
    if (ties.size() > 1) {
      tieOrder.arrange(ties, Hashes.mix(runner.seed(), time));
    }
    for (Reading reading : ties) {
      runner.take(reading, time);
    }
    ties.clear();
    forgetUnitsIfFinished();
  }

  private void forgetUnitsIfFinished() throws IOException {
    if (join != null && runner.isFinished()) {
      join.clear();
    }
  }

  @Override
  public long nextDue() throws IOException {
    return Math.min(runner.nextDue(), join == null ? EventTime.NEVER : join.nextDue());
  }

  @Override
  public long advanceTo(long time) throws Exception {
    long last = EventTime.NONE;
    for (long due = nextDue(); due <= time && due != EventTime.NEVER; due = nextDue()) {
      if (runner.nextDue() == due) {
        runner.advance();
        forgetUnitsIfFinished();
      } else {
        requireNonNull(join).close(due);
        endTies(due);
      }
      last = due;
    }
    return last;
  }

  void cutWindowsShort() throws Exception {
    if (join != null) {
      join.cutShort();
    }
  }

  @Override
  public void reportUndecided() throws IOException {
    runner.reportUndecided();
  }

  @Override
  public void expire() throws IOException {
    runner.expire();
    if (join != null) {
      join.clear();
    }
  }
}
