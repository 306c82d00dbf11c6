package io.github.flinksprt.job.pipeline;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.engine.EndOfInputAnnouncer;
import io.github.flinksprt.engine.Engine;
import io.github.flinksprt.engine.FlinkHost;
import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.EngineSettings;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.engine.spi.MonitorEvent;
import io.github.flinksprt.engine.spi.ObservationListener;
import io.github.flinksprt.engine.spi.OpeningAlarm;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.flink.Decision;
import io.github.flinksprt.flink.Verdict;
import io.github.flinksprt.formats.output.DeadLetter;
import io.github.flinksprt.job.metrics.RunMetrics;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.flink.api.common.accumulators.LongCounter;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.BroadcastState;
import org.apache.flink.api.common.state.CheckpointListener;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the {@link Engine} on the job's records, and makes a dead letter of each late one. */
final class MonitorsFunction extends KeyedProcessFunction<String, BoundRecord, MonitorEvent>
    implements CheckpointedFunction, CheckpointListener {
  static final String LATE = "sprt.late";

  private static final long serialVersionUID = 1;

  private static final Logger LOG = LoggerFactory.getLogger(MonitorsFunction.class);

  private final EngineSettings settings;

  /** The monitors that a heavy tail can mislead. */
  private final List<String> uncapped;

  private transient Map<String, ArmTails> tails;
  private transient Map<String, EmptyGuardrails> empty;
  private transient FlinkHost<MonitorEvent> host;
  private transient AlarmTimes alarms;
  private transient Engine engine;
  private transient LongCounter late;
  private transient MonitorHealth[] health;

  MonitorsFunction(EngineSettings settings, List<String> uncapped) {
    this.uncapped = uncapped;
    this.settings = settings;
  }

  @Override
  public void initializeState(FunctionInitializationContext context) throws Exception {
    host =
        new FlinkHost<>(
            getRuntimeContext(),
            context.getOperatorStateStore(),
            (event, unused, out) -> send(event, out));
    // Frozen: the name. It holds the format in which the job's state began, and format 1 lacked it.
    BroadcastState<String, Integer> firstFormat =
        context
            .getOperatorStateStore()
            .getBroadcastState(
                new MapStateDescriptor<>("sprt.first-format", Types.STRING, Types.INT));
    if (!firstFormat.contains("")) {
      firstFormat.put("", context.isRestored() ? 1 : 2);
    }
    if (firstFormat.get("") == 1) {
      host.readUnitsOfFormat1();
    }
  }

  @Override
  public void snapshotState(FunctionSnapshotContext context) throws Exception {
    host.snapshot();
  }

  @Override
  public void open(OpenContext context) {

    host.awaitWatermarks();
    health = MonitorHealth.of(settings.all(), MonitorHealth.Stage.KEY, getRuntimeContext());

    tails = new HashMap<>();
    for (String monitor : uncapped) {
      getRuntimeContext()
          .addAccumulator(
              ArmTails.accumulator(monitor), tails.computeIfAbsent(monitor, any -> new ArmTails()));
    }
    empty = new HashMap<>();
    for (ExperimentMonitor monitor : settings.experiments()) {
      getRuntimeContext()
          .addAccumulator(
              EmptyGuardrails.accumulator(monitor.name()),
              empty.computeIfAbsent(monitor.name(), any -> new EmptyGuardrails()));
    }
    engine = new Engine(tails.isEmpty() ? settings : settings.withListener(this::observed), host);
    alarms = new AlarmTimes();
    getRuntimeContext().addAccumulator(AlarmTimes.NAME, alarms);
    late = getRuntimeContext().getLongCounter(LATE);
    getRuntimeContext().getMetricGroup().gauge(RunMetrics.REFUSED, late::getLocalValue);
  }

  @Override
  public void processElement(BoundRecord record, Context context, Collector<MonitorEvent> out)
      throws Exception {
    host.enter(context, out);
    if (EndOfInputAnnouncer.isAnnouncement(record)) {
      host.inputEnded(record.row.time);
      return;
    }
    host.inputReached(record.row.time);
    alarms.inputReached(record.row.time);
    List<Reading> tooLate = engine.accept(record.row);
    String refusal = tooLate.isEmpty() ? null : refuse(record, tooLate, context);
    for (int i = 0; i < record.row.readings.length; i++) {
      Reading reading = record.row.readings[i];
      MonitorHealth monitor = MonitorHealth.find(health, reading, i);
      if (monitor != null && !reading.isMissing()) {
        monitor.count(reading, tooLate.contains(reading) ? refusal : null);
        ObservationListener listener = settings.listener();
        if (listener != null && reading.parts() != null) {
          listener.reached(monitor.name, record.key, record.row.time, reading.parts());
        }
      }
    }
  }

  private void observed(String monitor, String key, long time, Observation observation, long seed) {
    ArmTails watched = tails.get(monitor);
    if (watched != null) {
      watched.add(key, observation);
    }
    ObservationListener listener = settings.listener();
    if (listener != null) {
      listener.observed(monitor, key, time, observation, seed);
    }
  }

  private void send(MonitorEvent event, Collector<MonitorEvent> out) {
    if ((event instanceof Decision || event instanceof OpeningAlarm)
        && OpeningAlarm.unwrap(event).type() == Result.Type.ALARM) {
      alarms.add(OpeningAlarm.unwrap(event));
    } else if (event instanceof Verdict verdict) {
      requireNonNull(empty.get(verdict.monitor())).add(verdict.scorecard());
    }
    out.collect(event);
  }

  /**
   * Sends one dead letter, which names the monitors unless it is late for all. Returns the reason.
   */
  private String refuse(BoundRecord record, List<Reading> tooLate, Context context) {
    String reason =
        "late: its key has already been tested past "
            + Instant.ofEpochMilli(record.row.time)
            + "; a longer max-delay would wait for it";
    String others =
        tooLate.size() == record.row.readings.length
            ? ""
            : tooLate.stream()
                .map(reading -> requireNonNull(MonitorHealth.find(health, reading, 0)).name)
                .collect(Collectors.joining(", ", ". It is late only for ", ""));
    late.add(1);
    context.output(Pipeline.DEAD_LETTERS, DeadLetter.of(record, reason + others));
    return reason;
  }

  @Override
  public void notifyCheckpointComplete(long checkpoint) {
    Arrays.stream(health).forEach(MonitorHealth::warnIfManyAreRefused);
    tails.forEach((monitor, watched) -> warn(monitor, watched.newWarning()));
    empty.forEach((monitor, watched) -> warn(monitor, watched.newWarning()));
  }

  private static void warn(String monitor, Optional<String> warning) {
    warning.ifPresent(text -> LOG.warn("Monitor {}: {}", monitor, text));
  }

  @Override
  public void onTimer(long timestamp, OnTimerContext context, Collector<MonitorEvent> out)
      throws Exception {
    host.fire(engine, timestamp, context, out);
  }
}
