package io.github.flinksprt.flink.internal;

import io.github.flinksprt.Observation;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the operator does for each key. Durations are in milliseconds, and 0 turns a feature off.
 *
 * @param reorder whether rows wait for the watermark and are sorted
 */
public record Plan(
    List<Monitor> monitors,
    long seed,
    boolean reorder,
    long idHorizon,
    long expireAfter,
    boolean undecidedAtEnd,
    @Nullable Tracer tracer)
    implements Serializable {
  /** Hears of each observation that reaches a test, in order, with the seed of its state. */
  public interface Tracer extends Serializable {
    void observed(String monitor, String key, long time, Observation observation, long seed);
  }
}
