package io.github.flinksprt.sql.internal;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.engine.spi.Count;
import io.github.flinksprt.engine.spi.Counters;
import io.github.flinksprt.engine.spi.Named;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.engine.spi.Row;
import io.github.flinksprt.monitors.NoMatchWarning;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.metrics.groups.OperatorMetricGroup;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One task's counters, with the names that the operator gives them, and its warnings about rows
 * that were not tested.
 */
final class TableMetrics {
  private static final Logger LOG = LoggerFactory.getLogger(TableMetrics.class);
  private static final long WARN_EVERY = TimeUnit.MINUTES.toNanos(5);

  private final Map<String, Counters> byName = new LinkedHashMap<>();
  private final Map<Integer, Counters> byTag = new HashMap<>();

  /** Flink's count of the rows that came to the operator, if it drops some of them. */
  private final @Nullable Counter rowsIn;

  /** By tag, for the monitors that have had no value yet. */
  private final Map<Integer, NoMatchWarning> unmatched = new LinkedHashMap<>();

  private long accountedFor;
  private String lastReason = "";
  private long refusedAtWarning;
  private long openPeriods;
  private long refused;
  private long nextWarning = System.nanoTime();

  TableMetrics(PlannedCall call, MetricGroup metrics) {
    for (Named monitor : call.settings().all()) {
      MetricGroup group = metrics.addGroup("monitor", monitor.name());
      Map<Count, Counter> counters = new EnumMap<>(Count.class);
      EnumSet.allOf(Count.class).forEach(count -> counters.put(count, group.counter(count.metric)));
      Counters own =
          (count, amount) -> {
            requireNonNull(counters.get(count)).inc(amount);
            openPeriods += count == Count.OPEN_PERIODS ? amount : 0;
          };
      unmatched.put(monitor.tag(), NoMatchWarning.ofRows(monitor.name(), LOG::warn));
      byName.put(monitor.name(), own);
      byTag.put(monitor.tag(), own);
    }
    rowsIn =
        call.flinkDropsLateRows() && metrics instanceof OperatorMetricGroup operator
            ? operator.getIOMetricGroup().getNumRecordsInCounter()
            : null;
  }

  Counters of(String monitor) {
    return requireNonNull(byName.get(monitor));
  }

  void count(Reading reading, Count count) {
    requireNonNull(byTag.get(reading.tag())).add(count);
  }

  /**
   * Counts as late the rows that Flink has taken in since the last call, apart from those that it
   * now hands over.
   */
  void countDropped(int handedOver) {
    accountedFor += handedOver;
    long dropped = rowsIn == null ? 0 : rowsIn.getCount() - accountedFor;
    if (dropped > 0) {
      accountedFor += dropped;
      byName.values().forEach(counters -> counters.add(Count.LATE, dropped));
      refused(dropped, MonitoredTable.LATE);
    }
  }

  /** Notes which monitors a row has given a value. */
  void bound(Row row) {
    if (unmatched.isEmpty()) {
      return;
    }
    for (Reading reading : row.readings) {
      if (!reading.isMissing()) {
        unmatched.remove(reading.tag());
      }
    }
    unmatched.values().forEach(warning -> warning.check(accountedFor));
    unmatched.values().removeIf(warning -> !warning.isPending());
  }

  /** Warns of the first, whenever there are ten times as many, and every few minutes. */
  void refused(long rows, String reason) {
    refused += rows;
    lastReason = reason;
    if (refused >= 10 * refusedAtWarning || System.nanoTime() - nextWarning >= 0) {
      warnOfRefused();
    }
  }

  private void warnOfRefused() {
    refusedAtWarning = refused;
    nextWarning = System.nanoTime() + WARN_EVERY;
    LOG.warn(
        "Monitor {}: this task has not tested {} of its {} rows. The latest reason is: {}",
        String.join(", ", byName.keySet()),
        refused,
        accountedFor,
        lastReason.replaceAll("\\p{Cc}", "?"));
  }

  /** Warns of all that has not been said yet. */
  void close() {
    countDropped(0);
    if (refused > refusedAtWarning) {
      warnOfRefused();
    }
    unmatched.values().forEach(warning -> warning.checkAtEnd(accountedFor));
    if (openPeriods > 0) {
      LOG.warn(
          "Monitor {}: {} periods were not tested, since they end after this task's last row.",
          String.join(", ", byName.keySet()),
          openPeriods);
    }
  }
}
