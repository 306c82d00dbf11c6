package io.github.flinksprt.engine.spi;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The monitors that an engine runs, and the settings that they share. Durations are in
 * milliseconds, and 0 turns a feature off.
 *
 * @param reorder whether rows wait for the watermark and are sorted
 */
public record EngineSettings(
    List<Monitor> monitors,
    long seed,
    boolean reorder,
    long idHorizon,
    long expireAfter,
    boolean undecidedAtEnd,
    @Nullable ObservationListener listener)
    implements Serializable {
  public EngineSettings withListener(ObservationListener other) {
    return new EngineSettings(
        monitors, seed, reorder, idHorizon, expireAfter, undecidedAtEnd, other);
  }
}
