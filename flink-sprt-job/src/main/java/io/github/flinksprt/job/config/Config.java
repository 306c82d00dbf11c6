package io.github.flinksprt.job.config;

import io.github.flinksprt.kafka.config.KafkaConfig;
import io.github.flinksprt.kafka.config.Timing;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.RecordLayout;
import io.github.flinksprt.monitors.kinds.ExperimentConfig;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A whole config, checked. It holds no secret unless it has a {@code kafka} block.
 *
 * @param expireAfter milliseconds, or 0 for never
 * @param flink Flink options
 */
public record Config(
    RecordLayout layout,
    long seed,
    long idHorizon,
    long expireAfter,
    Timing timing,
    @Nullable KafkaConfig kafka,
    Map<String, String> flink) {

  public List<MonitorConfig> monitors() {
    return layout.monitors();
  }

  public List<ExperimentConfig> experiments() {
    return layout.experiments();
  }

  /** Whether any experiment joins its records by unit. */
  public boolean joins() {
    return layout.joins();
  }

  /** With those monitors and experiments alone. */
  public Config withMonitors(List<MonitorConfig> monitors, List<ExperimentConfig> experiments) {
    return new Config(
        new RecordLayout(
            layout.key(), layout.time(), layout.id(), layout.format(), monitors, experiments),
        seed,
        idHorizon,
        expireAfter,
        timing,
        kafka,
        flink);
  }
}
