package io.github.flinksprt.job.pipeline;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.flink.internal.Count;
import io.github.flinksprt.flink.internal.Counts;
import io.github.flinksprt.flink.internal.Monitor;
import io.github.flinksprt.flink.internal.Reading;
import io.github.flinksprt.flink.internal.Row;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.accumulators.LongCounter;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;

/** Counts what is missing or unusable, splits off dead letters, and passes on the rest. */
final class Intake extends ProcessFunction<Row, Row> {
  static final String RECORDS = "sprt.records";
  static final String DEAD_LETTERS = "sprt.deadLetters";

  private static final long serialVersionUID = 1;

  private final List<Monitor> monitors;
  private transient Map<Integer, Counts> counts;
  private transient LongCounter records;
  private transient LongCounter deadLetters;

  Intake(List<Monitor> monitors) {
    this.monitors = monitors;
  }

  @Override
  public void open(OpenContext context) {
    counts = new HashMap<>();
    for (Monitor monitor : monitors) {
      counts.put(monitor.tag(), new Counts(getRuntimeContext(), monitor.name(), Count.AT_INTAKE));
    }
    records = getRuntimeContext().getLongCounter(RECORDS);
    deadLetters = getRuntimeContext().getLongCounter(DEAD_LETTERS);
  }

  @Override
  public void processElement(Row row, Context context, Collector<Row> out) {
    records.add(1);
    if (row.problem != null) {
      deadLetters.add(1);
      context.output(Pipeline.DEAD_LETTERS, row.asDeadLetter(row.problem));
    }
    int usable = row.usable();
    if (usable < row.readings.length) {
      Reading[] kept = new Reading[usable];
      int at = 0;
      for (Reading reading : row.readings) {
        if (reading.observation() != null) {
          kept[at++] = reading;
        } else {
          requireNonNull(counts.get(reading.tag()))
              .add(reading.isMissing() ? Count.MISSING : Count.DEAD_LETTERS);
        }
      }
      if (usable > 0) {
        out.collect(row.withReadings(kept));
      }
    } else if (usable > 0) {
      out.collect(row);
    }
  }
}
