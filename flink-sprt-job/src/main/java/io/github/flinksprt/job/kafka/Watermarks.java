package io.github.flinksprt.job.kafka;

import io.github.flinksprt.flink.internal.engine.BoundRecord;
import io.github.flinksprt.flink.internal.engine.EventTime;
import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.job.config.KafkaConfig;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.apache.flink.api.common.eventtime.TimestampAssigner;
import org.apache.flink.api.common.eventtime.TimestampAssignerSupplier;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.eventtime.WatermarkGenerator;
import org.apache.flink.api.common.eventtime.WatermarkGeneratorSupplier;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.jspecify.annotations.Nullable;

/**
 * Watermarks per partition, {@code max-delay} behind its latest usable time.
 *
 * <p>A partition that stays quiet stops holding the others back. A broker that is down makes every
 * partition look quiet, and moving on then would make their next records late; so half way through
 * the wait the broker is asked for the topic's offsets, and the wait starts again unless it
 * answers.
 */
final class Watermarks implements WatermarkStrategy<BoundRecord> {
  private static final long serialVersionUID = 1;

  private final Config.Timing timing;

  /** Shared by the partitions of one reader, which often fall quiet together. */
  private final BrokerProbe broker;

  Watermarks(Config.Timing timing, KafkaConfig kafka) {
    this.timing = timing;
    this.broker = new BrokerProbe(kafka);
  }

  @Override
  public TimestampAssigner<BoundRecord> createTimestampAssigner(
      TimestampAssignerSupplier.Context context) {
    return (record, kafkaTimestamp) -> record.trustedTime();
  }

  @Override
  public WatermarkGenerator<BoundRecord> createWatermarkGenerator(
      WatermarkGeneratorSupplier.Context context) {
    // This clock stands still under back pressure, when silence says nothing of the partition.
    return new Generator(timing, context.getInputActivityClock()::relativeTimeMillis, broker::ask);
  }

  static final class Generator implements WatermarkGenerator<BoundRecord> {
    private final Config.Timing timing;
    private final LongSupplier clock;
    private final Supplier<CompletableFuture<Boolean>> broker;
    private @Nullable CompletableFuture<Boolean> answer;
    private long latest = EventTime.NONE;
    private boolean active = true;
    private boolean confirmed;
    private boolean idle;
    private long waitingSince;

    Generator(
        Config.Timing timing, LongSupplier clock, Supplier<CompletableFuture<Boolean>> broker) {
      this.timing = timing;
      this.clock = clock;
      this.broker = broker;
    }

    @Override
    public void onEvent(BoundRecord record, long time, WatermarkOutput output) {
      if (time != EventTime.NONE) {
        latest = Math.max(latest, time);
        active = true;
      }
    }

    @Override
    public void onPeriodicEmit(WatermarkOutput output) {
      long now = clock.getAsLong();
      if (active) {
        active = false;
        idle = false;
        startWaiting(now, false);
      }
      if (idle) {
        return;
      }
      if (latest != EventTime.NONE) {
        // One clock that runs fast must not make the other producers' records late.
        output.emitWatermark(
            new Watermark(Math.min(latest, System.currentTimeMillis()) - timing.maxDelay() - 1));
      }
      if (now - waitingSince < timing.idleAfter() / 2) {
        return;
      }
      if (confirmed) {
        idle = true;
        output.markIdle();
      } else if (answer == null) {
        answer = broker.get();
      } else if (answer.isDone()) {
        startWaiting(now, answer.join());
      }
    }

    private void startWaiting(long now, boolean brokerAnswered) {
      waitingSince = now;
      confirmed = brokerAnswered;
      answer = null;
    }
  }
}
