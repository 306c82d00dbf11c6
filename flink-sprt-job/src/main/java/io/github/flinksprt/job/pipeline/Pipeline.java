package io.github.flinksprt.job.pipeline;

import io.github.flinksprt.engine.EndOfInputAnnouncer;
import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.EngineSettings;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.engine.spi.Monitor;
import io.github.flinksprt.engine.spi.MonitorEvent;
import io.github.flinksprt.engine.spi.Named;
import io.github.flinksprt.engine.spi.ObservationListener;
import io.github.flinksprt.formats.output.DeadLetter;
import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.kinds.ExperimentConfig;
import io.github.flinksprt.monitors.text.Failure;
import java.util.List;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * The Flink operators that turn bound records into events and dead letters. All monitors share one
 * shuffle and one operator, whose uid does not depend on them, so a savepoint fits any list of
 * monitors. The experiments that have units share one more, the join, which comes before it.
 */
public record Pipeline(DataStream<MonitorEvent> events, DataStream<DeadLetter> deadLetters) {

  static final OutputTag<DeadLetter> DEAD_LETTERS =
      new OutputTag<>("dead-letters", Types.POJO(DeadLetter.class));

  static final OutputTag<BoundRecord> BY_UNIT = new OutputTag<>("by-unit", BoundRecord.TYPE);

  /** Frozen: the uid of the join. */
  public static final String JOIN = "join";

  static final String REFUSED_BY_JOIN = "sprt.refusedByJoin";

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
    List<ExperimentMonitor> experiments =
        config.experiments().stream().map(ExperimentConfig::monitor).toList();
    List<ExperimentMonitor> joining =
        experiments.stream().filter(experiment -> experiment.plan().joins()).toList();
    List<Named> all = config.layout().all();
    if (all.stream().map(Named::tag).distinct().count() < all.size()
        || all.stream().map(Named::stateId).distinct().count() < all.size()) {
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
            .process(new DeadLetterSplitter(all, joining, bounded), BoundRecord.TYPE)
            .setParallelism(records.getParallelism())
            .name("intake")
            .uid("intake");
    DataStream<BoundRecord> rows = usable;
    DataStream<DeadLetter> deadLetters = usable.getSideOutput(DEAD_LETTERS);
    if (!joining.isEmpty()) {
      SingleOutputStreamOperator<BoundRecord> joined =
          usable
              .getSideOutput(BY_UNIT)
              .keyBy(record -> record.key, Types.STRING)
              .process(new ExperimentsJoin(joining, config.idHorizon()), BoundRecord.TYPE)
              .name(JOIN)
              .uid(JOIN);
      rows = rows.union(joined);
      deadLetters = deadLetters.union(joined.getSideOutput(DEAD_LETTERS));
    }
    SingleOutputStreamOperator<MonitorEvent> events =
        rows.keyBy(record -> record.key, Types.STRING)
            .process(
                new MonitorsFunction(
                    new EngineSettings(
                        monitors,
                        experiments,
                        false,
                        config.seed(),
                        reorder,
                        config.idHorizon(),
                        config.expireAfter(),
                        bounded,
                        observer),
                    config.monitors().stream()
                        .filter(monitor -> monitor.kind().needsLightTail())
                        .map(MonitorConfig::name)
                        .toList()),
                MonitorEvent.typeInformation())
            .name("monitors")
            .uid("monitors");
    return new Pipeline(events, deadLetters.union(events.getSideOutput(DEAD_LETTERS)));
  }
}
