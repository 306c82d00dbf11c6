package io.github.flinksprt.job.kafka;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.flink.internal.engine.BoundRecord;
import io.github.flinksprt.flink.internal.engine.EventTime;
import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.job.config.KafkaConfig;
import io.github.flinksprt.job.pipeline.LatestTime;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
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
 * not. Only an operator can emit a watermark.
 *
 * <p>It moves at once to the latest time seen, to release the rows that wait for their order, and
 * by each window or expiry once that long has passed in silence. For monitors with periods it also
 * follows the clock, so that silence is tested, but only while the broker answers: an outage of
 * Kafka says nothing of the keys. Its times are kept in state, so all this also works when nothing
 * arrives after a restore.
 */
final class IdleWatermarkAdvancer extends AbstractStreamOperator<BoundRecord>
    implements OneInputStreamOperator<BoundRecord, BoundRecord> {
  private static final long serialVersionUID = 1;

  private final List<Long> horizons;
  private final long tick;
  private final Config.Timing timing;
  private final BrokerProbe broker;

  /** Counts changes of status, so that a timer knows whether its silence still lasts. */
  private long spell;

  private transient @Nullable LatestTime latest;

  /** The latest time, plus the silence that has been confirmed since. */
  private transient @Nullable LatestTime silentUntil;

  /** {@code tick} is the milliseconds between moves with the clock, or 0 for none. */
  IdleWatermarkAdvancer(List<Long> horizons, long tick, Config.Timing timing, KafkaConfig kafka) {
    this.horizons = horizons;
    this.tick = tick;
    this.timing = timing;
    this.broker = new BrokerProbe(kafka);
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    // Flink takes the highest watermark once all readers are idle, so any subtask may restore any
    // stored time.
    latest = new LatestTime(context.getOperatorStateStore(), "sprt.latest");
    silentUntil = new LatestTime(context.getOperatorStateStore(), "sprt.silent-until");
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    requireNonNull(latest).snapshot();
    requireNonNull(silentUntil).snapshot();
  }

  @Override
  public void processElement(StreamRecord<BoundRecord> element) {
    if (element.getValue().row.time != EventTime.NONE) {
      requireNonNull(latest).raise(element.getTimestamp());
      requireNonNull(silentUntil).set(latest.get());
    }
    output.collect(element);
  }

  @Override
  public void processWatermarkStatus(WatermarkStatus status) throws Exception {
    spell++;
    long seen = requireNonNull(latest).get();
    if (status.isIdle() && seen != EventTime.NONE) {
      long now = getProcessingTimeService().getCurrentProcessingTime();
      output.emitWatermark(new Watermark(Math.min(seen, now)));
      // A time that was ahead of the clock is released when the clock gets there.
      for (long horizon : horizons) {
        ifStillIdleAt(Math.max(now, seen) + horizon, time -> advanceTo(seen + horizon));
      }
      if (tick > 0) {
        requireNonNull(silentUntil).raise(seen);
        followClock(now, broker.ask());
      }
    }
    super.processWatermarkStatus(status);
  }

  /** Counts the time from {@code from} to the next tick as silence, if the broker answers. */
  private void followClock(long from, CompletableFuture<Boolean> answer) {
    ifStillIdleAt(
        getProcessingTimeService().getCurrentProcessingTime() + tick,
        time -> {
          if (!answer.isDone()) {
            followClock(time, answer);
            return;
          }
          LatestTime until = requireNonNull(silentUntil);
          if (answer.join()) {
            until.set(until.get() + (time - from));
            // The silence began idle-after before the reader went idle.
            long present = Math.min(until.get() + timing.idleAfter(), time);
            advanceTo(Math.min(until.get(), present - timing.maxDelay()));
          }
          followClock(time, broker.ask());
        });
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A timer that fails fails the task.
  private void ifStillIdleAt(long time, LongConsumer action) {
    long thisSpell = spell;
    getProcessingTimeService()
        .registerTimer(
            time,
            due -> {
              if (spell == thisSpell) {
                action.accept(getProcessingTimeService().getCurrentProcessingTime());
              }
            });
  }

  private void advanceTo(long watermark) {
    output.emitWatermarkStatus(WatermarkStatus.ACTIVE);
    output.emitWatermark(new Watermark(watermark));
    output.emitWatermarkStatus(WatermarkStatus.IDLE);
  }
}
