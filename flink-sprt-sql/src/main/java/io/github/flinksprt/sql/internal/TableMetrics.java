package io.github.flinksprt.sql.internal;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.flink.internal.engine.Count;
import io.github.flinksprt.flink.internal.engine.Counters;
import io.github.flinksprt.flink.internal.engine.Monitor;
import io.github.flinksprt.flink.internal.engine.Reading;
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

  private long accountedFor;
  private long refused;
  private long nextWarning = System.nanoTime();

  TableMetrics(PlannedCall call, MetricGroup metrics) {
    for (Monitor monitor : call.settings().monitors()) {
      MetricGroup group = metrics.addGroup("monitor", monitor.name());
      Map<Count, Counter> counters = new EnumMap<>(Count.class);
      EnumSet.allOf(Count.class).forEach(count -> counters.put(count, group.counter(count.metric)));
      Counters own = (count, amount) -> requireNonNull(counters.get(count)).inc(amount);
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

  /** Warns of the first, and then every few minutes. */
  void refused(long rows, String reason) {
    refused += rows;
    long now = System.nanoTime();
    if (now - nextWarning >= 0) {
      nextWarning = now + WARN_EVERY;
      LOG.warn(
          "Monitor {}: this task has so far not tested {} of its rows. The latest reason is: {}",
          String.join(", ", byName.keySet()),
          refused,
          reason.replaceAll("\\p{Cc}", "?"));
    }
  }
}
