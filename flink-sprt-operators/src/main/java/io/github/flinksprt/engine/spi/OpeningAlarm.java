package io.github.flinksprt.engine.spi;

import io.github.flinksprt.flink.Decision;
import java.time.Instant;
import java.util.Optional;

/** An alarm that was raised under {@code recovery}, so that a {@code Recovered} will end it. */
public record OpeningAlarm(Decision alarm) implements MonitorEvent {
  /** The decision in any event but a {@code Recovered} or a {@code Verdict}. */
  public static Decision unwrap(MonitorEvent event) {
    return event instanceof OpeningAlarm opening ? opening.alarm : (Decision) event;
  }

  @Override
  public String id() {
    return alarm.id();
  }

  @Override
  public String monitor() {
    return alarm.monitor();
  }

  @Override
  public String key() {
    return alarm.key();
  }

  @Override
  public Optional<Instant> time() {
    return alarm.time();
  }
}
