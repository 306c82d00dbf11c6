package io.github.flinksprt.job.pipeline;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.engine.EndOfInputAnnouncer;
import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.Count;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.engine.spi.Named;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.engine.spi.Row;
import io.github.flinksprt.formats.output.DeadLetter;
import io.github.flinksprt.job.metrics.RunMetrics;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.accumulators.LongCounter;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.CheckpointListener;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;

/**
 * Counts what is missing or unusable, splits off dead letters, and passes on the rest: to the join
 * what must be joined by unit.
 */
final class DeadLetterSplitter extends ProcessFunction<BoundRecord, BoundRecord>
    implements CheckpointListener {
  static final String RECORDS = "sprt.records";
  static final String DEAD_LETTERS = "sprt.deadLetters";

  private static final long serialVersionUID = 1;

  private final List<Named> monitors;

  /** By their tags, the experiments that join. */
  private final Map<Integer, ExperimentMonitor> joining = new HashMap<>();

  private final boolean bounded;
  private transient MonitorHealth[] health;
  private transient LongCounter records;
  private transient LongCounter deadLetters;

  DeadLetterSplitter(List<Named> monitors, List<ExperimentMonitor> joining, boolean bounded) {
    joining.forEach(monitor -> this.joining.put(monitor.tag(), monitor));
    this.bounded = bounded;
    this.monitors = monitors;
  }

  @Override
  public void open(OpenContext context) {
    health = MonitorHealth.of(monitors, MonitorHealth.Stage.INTAKE, getRuntimeContext());
    records = getRuntimeContext().getLongCounter(RECORDS);
    deadLetters = getRuntimeContext().getLongCounter(DEAD_LETTERS);
    getRuntimeContext().getMetricGroup().gauge(RunMetrics.READ, records::getLocalValue);
    getRuntimeContext().getMetricGroup().gauge(RunMetrics.REFUSED, deadLetters::getLocalValue);
  }

  @Override
  public void processElement(BoundRecord record, Context context, Collector<BoundRecord> out) {
    Row row = record.row;
    if (EndOfInputAnnouncer.isAnnouncement(record)) {
      out.collect(record);
      if (!joining.isEmpty()) {
        context.output(Pipeline.BY_UNIT, record);
      }
      return;
    }
    records.add(1L);
    if (record.problem != null) {
      deadLetters.add(1L);
      context.output(Pipeline.DEAD_LETTERS, DeadLetter.of(record, record.problem));
    }
    int usable = 0;
    for (int i = 0; i < row.readings.length; i++) {
      Reading reading = row.readings[i];
      ExperimentMonitor joins = joining.isEmpty() ? null : joining.get(reading.tag());
      if (reading.observation() != null && joins != null) {
        context.output(Pipeline.BY_UNIT, joins.byUnit(record, reading));
      } else if (reading.observation() != null) {
        usable++;
      }
      count(reading, requireNonNull(MonitorHealth.find(health, reading, i)));
    }
    if (usable > 0 && usable < row.readings.length) {

      List<Reading> own =
          Arrays.stream(row.readings)
              .filter(
                  reading -> reading.observation() != null && !joining.containsKey(reading.tag()))
              .toList();
      out.collect(new BoundRecord(record.key, row.with(own), null, record.content));
    } else if (usable > 0) {
      out.collect(record);
    }
  }

  private static void count(Reading reading, MonitorHealth monitor) {
    if (reading.isMissing()) {
      monitor.counters.add(Count.MISSING);
      return;
    }
    monitor.count(reading, reading.problem());
    if (reading.problem() != null) {
      monitor.counters.add(Count.DEAD_LETTERS);
    }
  }

  @Override
  public void notifyCheckpointComplete(long checkpoint) {
    for (MonitorHealth monitor : health) {
      monitor.warnIfManyAreRefused();
      // Bounded input may yet bring them, and ends in a summary.
      if (!bounded) {
        monitor.warnIfNothingMatches(records.getLocalValuePrimitive());
      }
    }
  }
}
