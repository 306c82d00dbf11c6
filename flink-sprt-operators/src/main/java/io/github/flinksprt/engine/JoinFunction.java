package io.github.flinksprt.engine;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.engine.spi.Row;
import io.github.flinksprt.flink.internal.order.UnitTimeline;
import java.util.List;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/**
 * Joins exposures and outcomes by unit. It takes what {@link ExperimentMonitor#byUnit} gives, and
 * the end of the input, and emits rows for the {@link Engine} under the keys of their experiments.
 */
public abstract class JoinFunction extends KeyedProcessFunction<String, BoundRecord, BoundRecord>
    implements CheckpointedFunction {
  private static final long serialVersionUID = 1;

  protected final List<ExperimentMonitor> monitors;
  private final long idHorizon;
  private transient FlinkHost<BoundRecord> host;
  private transient UnitTimeline timeline;
  private transient @Nullable Context context;
  private transient @Nullable Collector<BoundRecord> out;

  protected JoinFunction(List<ExperimentMonitor> monitors, long idHorizon) {
    this.monitors = monitors;
    this.idHorizon = idHorizon;
  }

  /**
   * Is told of each record, with the reason if it is not used. One that is refused only after it
   * has waited comes a second time, without its content.
   */
  protected abstract void taken(BoundRecord record, @Nullable String refusal, Context context)
      throws Exception;

  @Override
  public void initializeState(FunctionInitializationContext context) throws Exception {
    host =
        new FlinkHost<>(
            getRuntimeContext(),
            context.getOperatorStateStore(),
            (event, unused, collector) -> {
              throw new IllegalStateException("The join decides nothing.");
            });
  }

  @Override
  public void snapshotState(FunctionSnapshotContext context) throws Exception {
    host.snapshot();
  }

  @Override
  public void open(OpenContext open) {
    timeline =
        new UnitTimeline(
            monitors,
            idHorizon,
            host,
            this::send,
            (row, reason) ->
                taken(
                    new BoundRecord(host.key(), row, null, null), reason, requireNonNull(context)));
  }

  /** Passes on a unit's exposure or its closed window, once its time has been reached. */
  protected void send(String experiment, Reading reading, long time) {
    Row row = new Row(time, 0, 0, null, new Reading[] {reading});
    requireNonNull(out).collect(new BoundRecord(experiment, row, null, null));
  }

  private void enter(Context context, Collector<BoundRecord> out) {
    this.context = context;
    this.out = out;
    host.enter(context, out);
  }

  @Override
  public void processElement(BoundRecord record, Context context, Collector<BoundRecord> out)
      throws Exception {
    enter(context, out);
    if (EndOfInputAnnouncer.isAnnouncement(record)) {
      host.inputEnded(record.row.time);
    } else {
      host.inputReached(record.row.time);
      taken(record, timeline.accept(record.row), context);
    }
  }

  @Override
  public void onTimer(long timestamp, OnTimerContext context, Collector<BoundRecord> out)
      throws Exception {
    enter(context, out);
    timeline.onTimer();
  }
}
