package io.github.flinksprt.job.pipeline;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.flink.internal.engine.BoundRecord;
import io.github.flinksprt.flink.internal.engine.Count;
import io.github.flinksprt.flink.internal.engine.Counters;
import io.github.flinksprt.flink.internal.engine.FlinkCounters;
import io.github.flinksprt.flink.internal.engine.Monitor;
import io.github.flinksprt.flink.internal.engine.Reading;
import io.github.flinksprt.flink.internal.engine.Row;
import io.github.flinksprt.job.emit.DeadLetter;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.accumulators.LongCounter;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;

/** Counts what is missing or unusable, splits off dead letters, and passes on the rest. */
final class DeadLetterSplitter extends ProcessFunction<BoundRecord, BoundRecord> {
  static final String RECORDS = "sprt.records";
  static final String DEAD_LETTERS = "sprt.deadLetters";

  private static final long serialVersionUID = 1;

  private final List<Monitor> monitors;
  private transient Map<Integer, Counters> counts;
  private transient LongCounter records;
  private transient LongCounter deadLetters;

  DeadLetterSplitter(List<Monitor> monitors) {
    this.monitors = monitors;
  }

  @Override
  public void open(OpenContext context) {
    counts = new HashMap<>();
    for (Monitor monitor : monitors) {
      counts.put(
          monitor.tag(), new FlinkCounters(getRuntimeContext(), monitor.name(), Count.BEFORE_KEY));
    }
    records = getRuntimeContext().getLongCounter(RECORDS);
    deadLetters = getRuntimeContext().getLongCounter(DEAD_LETTERS);
  }

  @Override
  public void processElement(BoundRecord record, Context context, Collector<BoundRecord> out) {
    Row row = record.row;
    if (EndOfInputAnnouncer.isAnnouncement(record)) {
      out.collect(record);
      return;
    }
    records.add(1);
    if (record.problem != null) {
      deadLetters.add(1);
      context.output(Pipeline.DEAD_LETTERS, DeadLetter.of(record, record.problem));
    }
    int usable = 0;
    for (Reading reading : row.readings) {
      usable += reading.observation() == null ? 0 : 1;
      if (reading.isMissing() || reading.problem() != null) {
        requireNonNull(counts.get(reading.tag()))
            .add(reading.isMissing() ? Count.MISSING : Count.DEAD_LETTERS);
      }
    }
    if (usable > 0 && usable < row.readings.length) {
      Reading[] kept =
          Arrays.stream(row.readings)
              .filter(reading -> reading.observation() != null)
              .toArray(Reading[]::new);
      out.collect(new BoundRecord(record.key, row.withReadings(kept), null, record.content));
    } else if (usable > 0) {
      out.collect(record);
    }
  }
}
