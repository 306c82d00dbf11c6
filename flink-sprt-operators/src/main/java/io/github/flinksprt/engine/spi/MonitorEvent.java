package io.github.flinksprt.engine.spi;

import io.github.flinksprt.flink.internal.MonitorEventSerializer;
import java.time.Instant;
import java.util.Optional;
import org.apache.flink.api.common.typeinfo.TypeInformation;

/**
 * Anything that the engine emits: a {@code Decision}, an {@link OpeningAlarm}, a {@code Recovered}
 * or a {@code Verdict}. The job keeps them in one stream, since a union of two could put an end
 * before its alarm.
 */
public interface MonitorEvent {
  static TypeInformation<MonitorEvent> typeInformation() {
    return MonitorEventSerializer.type();
  }

  String id();

  String monitor();

  String key();

  Optional<Instant> time();
}
