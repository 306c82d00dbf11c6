package io.github.flinksprt.engine;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.engine.spi.Row;
import java.util.HashSet;
import java.util.Set;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/**
 * Tells every keyed subtask how far in event time bounded input has reached, just before the final
 * watermark. That time decides which periods and windows are complete. Watermarks cannot carry it,
 * since a subtask sees only the least of them, at moments that vary from run to run.
 *
 * <p>The announcement is a record without readings, sent once to each key group.
 */
public final class EndOfInputAnnouncer extends AbstractStreamOperator<BoundRecord>
    implements OneInputStreamOperator<BoundRecord, BoundRecord> {
  private static final long serialVersionUID = 1;

  private transient @Nullable LatestTime latest;

  public static boolean isAnnouncement(BoundRecord record) {
    return record.row.readings.length == 0 && !record.key.isEmpty();
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    latest = new LatestTime(context.getOperatorStateStore());
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    requireNonNull(latest).snapshot();
  }

  @Override
  public void processElement(StreamRecord<BoundRecord> element) {
    requireNonNull(latest).raise(element.getValue().trustedTime());
    output.collect(element);
  }

  @Override
  public void processWatermark(Watermark watermark) throws Exception {
    if (watermark.getTimestamp() == EventTime.END) {
      Row row =
          new Row(
              EndOfInput.in(getRuntimeContext(), requireNonNull(latest).get()),
              0,
              0,
              null,
              new Reading[0]);
      int groups = getRuntimeContext().getTaskInfo().getMaxNumberOfParallelSubtasks();
      Set<Integer> reached = new HashSet<>();
      for (int key = 0; reached.size() < groups; key++) {
        if (reached.add(KeyGroupRangeAssignment.assignToKeyGroup(Integer.toString(key), groups))) {
          output.collect(
              new StreamRecord<>(new BoundRecord(Integer.toString(key), row, null, null)));
        }
      }
    }
    super.processWatermark(watermark);
  }
}
