package io.github.flinksprt.job.pipeline;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.Count;
import io.github.flinksprt.engine.spi.Monitor;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.engine.spi.Row;
import io.github.flinksprt.formats.output.DeadLetter;
import io.github.flinksprt.job.metrics.RunMetrics;
import java.util.List;
import org.apache.flink.api.common.accumulators.LongCounter;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.CheckpointListener;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;

/** Counts what is missing or unusable, splits off dead letters, and passes on the rest. */
final class DeadLetterSplitter extends ProcessFunction<BoundRecord, BoundRecord>
    implements CheckpointListener {
  static final String RECORDS = "sprt.records";
  static final String DEAD_LETTERS = "sprt.deadLetters";

  private static final long serialVersionUID = 1;

  private final List<Monitor> monitors;
  private final boolean bounded;
  private transient MonitorHealth[] health;
  private transient LongCounter records;
  private transient LongCounter deadLetters;

  DeadLetterSplitter(List<Monitor> monitors, boolean bounded) {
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
      usable += reading.observation() == null ? 0 : 1;
      count(reading, requireNonNull(MonitorHealth.find(health, reading, i)));
    }
    if (usable > 0 && usable < row.readings.length) {

      out.collect(new BoundRecord(record.key, row.withUsableReadings(), null, record.content));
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
