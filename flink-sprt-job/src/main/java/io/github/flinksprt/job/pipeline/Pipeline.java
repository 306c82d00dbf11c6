package io.github.flinksprt.job.pipeline;

import io.github.flinksprt.flink.Decision;
import io.github.flinksprt.flink.internal.engine.BoundRecord;
import io.github.flinksprt.flink.internal.engine.EngineSettings;
import io.github.flinksprt.flink.internal.engine.Monitor;
import io.github.flinksprt.flink.internal.engine.ObservationListener;
import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.job.emit.DeadLetter;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.text.Failure;
import java.time.Duration;
import java.util.List;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.HeartbeatManagerOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * The Flink operators that turn bound records into decisions and dead letters. All monitors share
 * one shuffle and one operator, whose uid does not depend on them, so a savepoint fits any list of
 * monitors.
 */
public record Pipeline(DataStream<Decision> decisions, DataStream<DeadLetter> deadLetters) {
  /** Fixed for good once a job has state. It divides evenly by most parallelisms. */
  public static final int MAX_PARALLELISM = 360;

  static final OutputTag<DeadLetter> DEAD_LETTERS =
      new OutputTag<>("dead-letters", Types.POJO(DeadLetter.class));

  /** Most ids and units that are looked up are new, and a filter tells so without a search. */
  private static final ConfigOption<Boolean> BLOOM_FILTERS =
      ConfigOptions.key("state.backend.rocksdb.use-bloom-filter").booleanType().noDefaultValue();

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

  /**
   * Adds the operators.
   *
   * @param reorder whether rows may come out of the order of their times
   */
  public static Pipeline build(
      DataStream<BoundRecord> records,
      Config config,
      boolean reorder,
      boolean bounded,
      @Nullable ObservationListener observer) {
    List<Monitor> monitors = config.monitors().stream().map(MonitorConfig::monitor).toList();
    if (monitors.stream().map(Monitor::tag).distinct().count() < monitors.size()
        || monitors.stream().map(Monitor::stateId).distinct().count() < monitors.size()) {
      throw Failure.usage(
          "Two monitors happen to have the same internal tag. Rename the one that was added or"
              + " changed last.");
    }
    // Frozen: savepoints hold the uids.
    DataStream<BoundRecord> announced =
        bounded && config.layout().time() != null
            ? records
                .transform("end of input", BoundRecord.TYPE, new EndOfInputAnnouncer())
                .setParallelism(records.getParallelism())
                .uid("end-of-input")
            : records;
    SingleOutputStreamOperator<BoundRecord> usable =
        announced
            .process(new DeadLetterSplitter(monitors, bounded), BoundRecord.TYPE)
            .setParallelism(records.getParallelism())
            .name("intake")
            .uid("intake");
    SingleOutputStreamOperator<Decision> decisions =
        usable
            .keyBy(record -> record.key, Types.STRING)
            .process(
                new MonitorsFunction(
                    new EngineSettings(
                        monitors,
                        config.seed(),
                        reorder,
                        config.idHorizon(),
                        config.expireAfter(),
                        bounded,
                        observer)))
            .name("monitors")
            .uid("monitors");
    return new Pipeline(
        decisions, usable.getSideOutput(DEAD_LETTERS).union(decisions.getSideOutput(DEAD_LETTERS)));
  }
}
