package io.github.flinksprt.sql.internal;

import io.github.flinksprt.engine.Engine;
import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.Count;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.engine.spi.Monitor;
import io.github.flinksprt.engine.spi.Periods;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.engine.spi.Row;
import io.github.flinksprt.monitors.bind.RecordBinder;
import io.github.flinksprt.monitors.bind.Spelling;
import io.github.flinksprt.monitors.text.Text;
import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.apache.flink.table.api.dataview.MapView;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.functions.FunctionContext;
import org.apache.flink.table.functions.ProcessTableFunction;
import org.apache.flink.table.functions.SpecializedFunction.ExpressionEvaluator;
import org.apache.flink.util.ExceptionUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Binds the rows of one task, and passes them to the engine: as they come, or in the order of their
 * times.
 */
public final class MonitoredTable {
  static final String LATE =
      "late: the watermark has passed its time; a longer delay in WATERMARK would wait for it";

  private static final Logger LOG = LoggerFactory.getLogger(MonitoredTable.class);
  private static final long ROWS_WITHOUT_WATERMARK = 1_000_000;
  private static final byte[] NO_CONTENT = {};

  private final PlannedCall call;
  private final Consumer<RowData> out;
  private final RecordBinder binder;
  private final ColumnReader[] columns;
  private final KeyReader keys;
  private final RowData.@Nullable FieldGetter timeColumn;
  private final @Nullable MethodHandle asJson;
  private final TableMetrics metrics;
  private final EventRows results;
  private final TableHost host;
  private final Engine engine;

  private long rows;

  public MonitoredTable(PlannedCall call, FunctionContext context, Consumer<RowData> out) {
    this.call = call;
    this.out = out;
    binder = RecordBinder.forStream(call.layout(), Spelling.ofStream(), LOG::warn);
    columns = ColumnReader.of(call.input(), binder.fields().all());
    keys = new KeyReader(call.input(), call.key());
    timeColumn =
        call.time() < 0
            ? null
            : RowData.createFieldGetter(
                call.input().getTypeAt(call.time()).copy(true), call.time());
    ExpressionEvaluator json = call.asJson();
    asJson = json == null ? null : json.open(context);
    metrics = new TableMetrics(call, context.getMetricGroup());
    results = new EventRows(call.layout());

    host = new TableHost(keys, metrics::of, event -> out.accept(results.event(event)));
    engine = new Engine(call.settings(), host);
  }

  /** Must precede each row and timer, with the arguments that Flink gave the function. */
  public void enter(
      ProcessTableFunction.Context context,
      MapView<String, byte[]> values,
      MapView<String, byte[]> entries,
      MapView<Long, byte[]> waiting) {
    host.enter(context);
    host.states.enter(values, entries);
    host.waiting.enter(waiting);
  }

  public void accept(RowData input) throws Exception {
    metrics.countDropped(1);
    rows++;
    for (ColumnReader column : columns) {
      column.read(input);
    }
    long time = timeOf(input);
    if (!call.layout().experiments().isEmpty() && keys.problem(input) == null) {
      binder.keyIs(keys.key(input));
    }
    BoundRecord record = binder.bind(0, 0, () -> NO_CONTENT, time, EventTime.END);
    metrics.bound(record.row);
    String unplaced = whyUnplaced(input, time);
    host.atRow(input, unplaced == null ? record.trustedTime() : EventTime.NONE);
    boolean late =
        unplaced == null && timeColumn != null && record.row.usable() > 0 && isLate(time);
    String refusal = record.problem;
    for (Reading reading : record.row.readings) {
      if (reading.isMissing()) {
        metrics.count(reading, Count.MISSING);
      } else if (reading.problem() != null || unplaced != null) {
        metrics.count(reading, Count.DEAD_LETTERS);
        refusal = unplaced != null ? unplaced : refusal;
      } else if (late) {
        metrics.count(reading, Count.LATE);
        refusal = LATE;
      }
    }
    if (refusal != null) {
      refuse(input, time, refusal);
    }
    if (unplaced == null && !late && record.row.usable() > 0) {
      test(record.row.withUsableReadings());
    }
  }

  private long timeOf(RowData input) {
    Object time = timeColumn == null ? null : timeColumn.getFieldOrNull(input);
    return time == null ? EventTime.NONE : ((TimestampData) time).getMillisecond();
  }

  /** Why the row has no key or no time, or null. */
  private @Nullable String whyUnplaced(RowData input, long time) {
    if (timeColumn != null && (time == EventTime.NONE || time >= TableHost.END_TIMER - 1)) {
      return "the record has no time in "
          + Text.quote(call.input().getFieldNames().get(call.time()));
    }
    return keys.problem(input);
  }

  /** A restored job has no watermark at first, so the key's own clock is asked too. */
  private boolean isLate(long time) throws IOException {
    long watermark = host.flinksWatermark();
    if (watermark == EventTime.NONE && rows == ROWS_WITHOUT_WATERMARK) {
      LOG.warn(
          "{} rows wait for a first watermark. The table needs a WATERMARK on its time column, and"
              + " a source with quiet partitions needs table.exec.source.idle-timeout.",
          rows);
    }
    return time <= watermark || engine.isLate(time);
  }

  private void test(Row row) throws Exception {
    if (timeColumn == null) {
      engine.accept(row);
    } else if (host.waiting.add(row)) {
      host.keepKey();
      host.setTimer(row.time);
      // Once the watermark has jumped past these ends, it is too late to ask for their timers.
      for (Monitor monitor : call.settings().monitors()) {
        Periods periods = monitor.periods();
        if (periods != null) {
          host.setTimer(periods.endAfter(row.time));
        } else if (monitor.window() > 0) {
          host.setTimer(EventTime.after(row.time, monitor.window()));
        }
      }
      for (ExperimentMonitor experiment : call.settings().experiments()) {
        Arrays.stream(experiment.windowEnds(row.readings[0], row.time)).forEach(host::setTimer);
      }
    }
  }

  private void refuse(RowData input, long time, String reason) {
    metrics.refused(1, reason);
    if (asJson != null) {
      try {
        out.accept(
            results.deadLetter(
                keys.problem(input) == null ? keys.key(input) : null,
                time,
                reason,
                StringData.fromString((String) asJson.invoke(input))));
      } catch (Throwable e) {
        ExceptionUtils.rethrow(e);
      }
    }
  }

  public void onTimer() throws Exception {
    metrics.countDropped(0);
    long time = host.atTimer();
    List<Row> due = host.waiting.take(time);
    host.reach(time, !due.isEmpty());
    engine.onTimer(time, due);
  }

  public void close() {
    metrics.close();
  }
}
