package io.github.flinksprt.job.pipeline;

import io.github.flinksprt.job.config.Config;
import java.time.Duration;
import java.util.List;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.HeartbeatManagerOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** Configures Flink for a run, on a cluster or inside this process. */
public final class FlinkOptions {
  /** Fixed for good once a job has state. It divides evenly by most parallelisms. */
  public static final int MAX_PARALLELISM = 360;

  /** Most ids and units that are looked up are new, and a filter tells so without a search. */
  private static final ConfigOption<Boolean> BLOOM_FILTERS =
      ConfigOptions.key("state.backend.rocksdb.use-bloom-filter").booleanType().noDefaultValue();

  private FlinkOptions() {}

  /** What every run asks of Flink. */
  public static Configuration defaults() {
    return new Configuration()
        .set(PipelineOptions.GENERIC_TYPES, false)
        .set(PipelineOptions.OBJECT_REUSE, true)
        .set(PipelineOptions.MAX_PARALLELISM, MAX_PARALLELISM)
        .set(BLOOM_FILTERS, true);
  }

  /** The options of a run that writes to files, and so has no checkpoint to go back to. */
  public static Configuration inOneGo(Config config) {
    Configuration options = defaults();
    options.addAll(Configuration.fromMap(config.flink()));
    options.removeConfig(CheckpointingOptions.CHECKPOINTING_INTERVAL);
    options.removeConfig(StateRecoveryOptions.SAVEPOINT_PATH);
    return options.set(RestartStrategyOptions.RESTART_STRATEGY, "none");
  }

  /** Flink inside this process, reachable from this machine only. */
  public static StreamExecutionEnvironment embedded(Configuration options, int parallelism) {
    Configuration all = new Configuration();
    for (String host :
        List.of(
            "rest.address",
            "rest.bind-address",
            "jobmanager.bind-host",
            "taskmanager.bind-host",
            "taskmanager.host")) {
      all.setString(host, "127.0.0.1");
    }
    all.set(RestOptions.BIND_PORT, "0");
    // With both ends in one process, a silent peer means only that the machine is busy or asleep.
    all.set(HeartbeatManagerOptions.HEARTBEAT_TIMEOUT, Duration.ofDays(1));
    all.addAll(options);
    return StreamExecutionEnvironment.createLocalEnvironment(parallelism, all);
  }
}
