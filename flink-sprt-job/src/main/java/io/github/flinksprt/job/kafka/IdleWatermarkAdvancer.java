package io.github.flinksprt.job.kafka;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.flink.internal.engine.BoundRecord;
import io.github.flinksprt.flink.internal.engine.EventTime;
import java.util.List;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.jspecify.annotations.Nullable;

/**
 * Moves the watermark on when all of a reader's partitions have fallen quiet, which the source does
 * not: at once to the latest time seen, to release the rows that wait for their order; and by each
 * window or expiry once that long has passed in silence. The latest time is kept in state, so that
 * this also works when nothing arrives after a restore. Only an operator can emit a watermark.
 */
final class IdleWatermarkAdvancer extends AbstractStreamOperator<BoundRecord>
    implements OneInputStreamOperator<BoundRecord, BoundRecord> {
  private static final long serialVersionUID = 1;

  private final List<Long> horizons;
  private long latest = EventTime.NONE;

  /** Counts changes of status, so that a timer knows whether its silence still lasts. */
  private long spell;

  private transient @Nullable ListState<Long> stored;

  IdleWatermarkAdvancer(List<Long> horizons) {
    this.horizons = horizons;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    // Flink takes the highest watermark once all readers are idle, so any subtask may restore any
    // stored time.
    stored =
        context
            .getOperatorStateStore()
            .getListState(new ListStateDescriptor<>("sprt.latest", Types.LONG));
    for (long time : stored.get()) {
      latest = Math.max(latest, time);
    }
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    requireNonNull(stored).update(List.of(latest));
  }

  @Override
  public void processElement(StreamRecord<BoundRecord> element) {
    if (element.getValue().row.time != EventTime.NONE) {
      latest = Math.max(latest, element.getTimestamp());
    }
    output.collect(element);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // A timer that fails fails the task.
  public void processWatermarkStatus(WatermarkStatus status) throws Exception {
    long thisSpell = ++spell;
    if (status.isIdle() && latest != EventTime.NONE) {
      long now = getProcessingTimeService().getCurrentProcessingTime();
      output.emitWatermark(new Watermark(Math.min(latest, now)));
      // A time that was ahead of the clock is released when the clock gets there.
      long ahead = Math.max(0, latest - now);
      for (long horizon : horizons) {
        getProcessingTimeService()
            .registerTimer(
                now + ahead + horizon,
                time -> {
                  if (spell == thisSpell) {
                    output.emitWatermarkStatus(WatermarkStatus.ACTIVE);
                    output.emitWatermark(new Watermark(latest + horizon));
                    output.emitWatermarkStatus(WatermarkStatus.IDLE);
                  }
                });
      }
    }
    super.processWatermarkStatus(status);
  }
}
