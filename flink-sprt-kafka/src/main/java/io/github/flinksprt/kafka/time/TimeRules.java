package io.github.flinksprt.kafka.time;

import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.engine.spi.Monitor;
import io.github.flinksprt.internal.ExperimentPlan;
import io.github.flinksprt.kafka.config.Timing;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.RecordLayout;
import io.github.flinksprt.monitors.kinds.ExperimentConfig;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * How event time moves, in milliseconds.
 *
 * @param horizons the windows and expiries, by each of which time jumps once that long has passed
 *     in silence
 * @param followsClock whether time also moves with the clock in silence, as periods need
 * @param keyed whether there can be more than one key
 */
public record TimeRules(Timing timing, List<Long> horizons, boolean followsClock, boolean keyed)
    implements Serializable {
  public static TimeRules of(Timing timing, RecordLayout layout, long expireAfter) {
    List<Monitor> monitors = layout.monitors().stream().map(MonitorConfig::monitor).toList();
    List<ExperimentPlan> plans = layout.experiments().stream().map(ExperimentConfig::plan).toList();
    Stream<Long> ofExperiments =
        plans.stream()
            .flatMap(
                plan ->
                    Stream.concat(
                        Stream.of(plan.maxDuration()), Arrays.stream(plan.windows()).boxed()));
    return new TimeRules(
        timing,
        Stream.of(Stream.of(0L), monitors.stream().map(Monitor::window), ofExperiments)
            .flatMap(windows -> windows)
            .flatMap(window -> Stream.of(window, window + expireAfter))
            .distinct()
            .toList(),
        monitors.stream().anyMatch(monitor -> monitor.periods() != null)
            || plans.stream().anyMatch(plan -> plan.decideEvery() > 0),
        !layout.key().isEmpty());
  }

  /** The watermark once every partition has reached that time. */
  long behind(long reached) {
    return reached == EventTime.NONE ? EventTime.NONE : reached - timing.maxDelay() - 1;
  }

  /**
   * The watermark once every partition has been idle for {@code quiet}. Unless time stands still,
   * it releases all that waits for its order.
   */
  long inSilence(long latest, long quiet, long present) {
    if (latest == EventTime.NONE || timing.waitsInSilence()) {
      return behind(Math.min(latest, present));
    }
    long watermark =
        Math.max(Math.min(latest, present), passing(latest, Math.min(latest + quiet, present)));
    if (followsClock) {
      // The silence began idle-after before the partitions went idle.
      long clock = Math.min(latest + quiet + timing.idleAfter(), present);
      watermark = Math.max(watermark, Math.min(latest + quiet, clock - timing.maxDelay()));
    }
    return watermark;
  }

  /** The last moment up to {@code clock} at which a record of that time leaves work to do. */
  long passing(long time, long clock) {
    long watermark = EventTime.NONE;
    for (long horizon : horizons) {
      if (time != EventTime.NONE && time + horizon <= clock) {
        watermark = Math.max(watermark, time + horizon);
      }
    }
    return watermark;
  }
}
