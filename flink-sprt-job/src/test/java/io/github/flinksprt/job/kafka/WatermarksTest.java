package io.github.flinksprt.job.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksprt.flink.internal.engine.EventTime;
import io.github.flinksprt.job.config.Config;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.junit.jupiter.api.Test;

class WatermarksTest implements WatermarkOutput {
  private long now;
  private boolean brokerIsUp = true;
  private long watermark;
  private boolean idle;
  private final Watermarks.Generator generator =
      new Watermarks.Generator(
          new Config.Timing(30, 0, 10_000),
          () -> now,
          () -> CompletableFuture.completedFuture(brokerIsUp));

  @Override
  public void emitWatermark(Watermark emitted) {
    watermark = emitted.getTimestamp();
    idle = false;
  }

  @Override
  public void markIdle() {
    idle = true;
  }

  @Override
  public void markActive() {
    idle = false;
  }

  private void pass(long millis) {
    for (long end = now + millis; now < end; now += 200) {
      generator.onPeriodicEmit(this);
    }
  }

  @Test
  void aQuietPartitionGoesIdleOnlyWhileTheBrokerAnswers() {
    generator.onEvent(null, 1000, this);
    brokerIsUp = false;
    pass(60_000);
    assertThat(watermark).isEqualTo(969);
    assertThat(idle).isFalse();
    brokerIsUp = true;
    pass(4000);
    assertThat(idle).isFalse();
    generator.onEvent(null, EventTime.NONE, this);
    pass(7000);
    assertThat(idle).isTrue();
    generator.onEvent(null, 2000, this);
    pass(200);
    assertThat(idle).isFalse();
  }

  @Test
  void aFastClockMovesTheWatermarkNoFurtherThanThePresent() {
    generator.onEvent(null, System.currentTimeMillis() + 1_800_000, this);
    pass(200);
    assertThat(watermark).isLessThan(System.currentTimeMillis());
  }
}
