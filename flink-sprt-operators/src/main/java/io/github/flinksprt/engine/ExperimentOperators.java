package io.github.flinksprt.engine;

import static java.util.Objects.requireNonNullElse;

import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.Count;
import io.github.flinksprt.engine.spi.Counters;
import io.github.flinksprt.engine.spi.EngineSettings;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.engine.spi.Row;
import io.github.flinksprt.flink.ExperimentStream;
import io.github.flinksprt.flink.Verdict;
import io.github.flinksprt.flink.internal.VerdictSerializer;
import java.io.IOException;
import java.io.Serializable;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * The operators behind an {@link ExperimentStream}. A record travels with its bytes, in case it
 * turns out late.
 */
public final class ExperimentOperators {
  /** What a record says. Without a reading it is not for the experiment. */
  public record Said(@Nullable String key, @Nullable String id, @Nullable Reading reading) {}

  /** Reads a record. */
  public interface Reader<T> extends Serializable {
    Said read(T record, ExperimentValidator validator);
  }

  private ExperimentOperators() {}

  /** For settings with one experiment. Frozen: savepoints hold the uids. */
  public static <T> ExperimentStream.Output<T> add(
      DataStream<T> records, String uid, EngineSettings settings, Reader<T> reader) {
    TypeInformation<T> type = records.getType();
    Refused<T> refused =
        new Refused<>(
            new OutputTag<>("sprt.dead-letters", type),
            type.createSerializer(records.getExecutionConfig().getSerializerConfig()));
    ExperimentMonitor monitor = settings.experiments().get(0);
    SingleOutputStreamOperator<BoundRecord> bound =
        records
            .process(new Bind<>(monitor, reader, refused), BoundRecord.TYPE)
            .setParallelism(records.getParallelism())
            .name(uid + " intake")
            .uid(uid + "-intake");
    DataStream<T> deadLetters = bound.getSideOutput(refused.tag);
    DataStream<BoundRecord> rows = bound;
    if (monitor.timed()) {
      DataStream<BoundRecord> announced =
          bound
              .transform(uid + " end of input", BoundRecord.TYPE, new EndOfInputAnnouncer())
              .setParallelism(records.getParallelism())
              .uid(uid + "-end-of-input");
      rows =
          announced
              .filter(
                  record ->
                      EndOfInputAnnouncer.isAnnouncement(record) || record.row.readings.length > 0)
              .setParallelism(records.getParallelism())
              .name(uid + " rows")
              .uid(uid + "-rows");
    }
    if (monitor.plan().joins()) {
      SingleOutputStreamOperator<BoundRecord> joined =
          rows.keyBy(record -> record.key, Types.STRING)
              .process(new Join<>(settings, refused), BoundRecord.TYPE)
              .name(uid + " join")
              .uid(uid + "-join");
      deadLetters = deadLetters.union(joined.getSideOutput(refused.tag));
      rows = joined;
    }
    SingleOutputStreamOperator<Verdict> verdicts =
        rows.keyBy(record -> record.key, Types.STRING)
            .process(new Decide<>(settings, refused), VerdictSerializer.type())
            .name(uid + " verdicts")
            .uid(uid + "-verdicts");
    return new ExperimentStream.Output<>(
        verdicts, deadLetters.union(verdicts.getSideOutput(refused.tag)));
  }

  /** Each operator has a copy of its own. */
  private record Refused<T>(OutputTag<T> tag, TypeSerializer<T> serializer)
      implements Serializable {
    void send(BoundRecord record, KeyedProcessFunction<?, ?, ?>.Context context)
        throws IOException {
      if (record.content != null) {
        context.output(tag, serializer.deserialize(new DataInputDeserializer(record.content)));
      }
    }
  }

  private static final class Bind<T> extends ProcessFunction<T, BoundRecord> {
    private static final long serialVersionUID = 1;

    private final ExperimentMonitor monitor;
    private final Reader<T> reader;
    private final Refused<T> refused;
    private transient ExperimentValidator validator;
    private transient Counters counters;
    private transient DataOutputSerializer bytes;

    Bind(ExperimentMonitor monitor, Reader<T> reader, Refused<T> refused) {
      this.monitor = monitor;
      this.reader = reader;
      this.refused = refused;
    }

    @Override
    public void open(OpenContext context) {
      validator = new ExperimentValidator(monitor);
      counters = new FlinkCounters(getRuntimeContext(), monitor.name(), Count.BEFORE_KEY);
      bytes = new DataOutputSerializer(256);
    }

    @Override
    public void processElement(
        T record, ProcessFunction<T, BoundRecord>.Context context, Collector<BoundRecord> out)
        throws IOException {
      long time =
          monitor.timed()
              ? requireNonNullElse(context.timestamp(), EventTime.NONE)
              : EventTime.NONE;
      if (monitor.timed() && time == EventTime.NONE) {
        throw new IllegalStateException(
            "Monitor "
                + monitor.name()
                + " works in event time, but a record has no timestamp. Give the source a"
                + " WatermarkStrategy with a timestamp assigner.");
      }
      Said said = reader.read(record, validator);
      Reading reading = said.reading;
      if (reading == null) {
        counters.add(Count.MISSING);
        if (monitor.timed()) {
          // It still shows how far the input has come.
          out.collect(new BoundRecord("", new Row(time, 0, 0, null, new Reading[0]), null, null));
        }
      } else if (reading.problem() != null) {
        counters.add(Count.DEAD_LETTERS);
        context.output(refused.tag, record);
      } else {
        bytes.clear();
        if (monitor.timed()) {
          refused.serializer.serialize(record, bytes);
        }
        BoundRecord bound =
            new BoundRecord(
                requireNonNullElse(said.key, ""),
                new Row(time, 0, 0, said.id, new Reading[] {reading}),
                null,
                monitor.timed() ? bytes.getCopyOfBuffer() : null);
        out.collect(monitor.plan().joins() ? monitor.byUnit(bound, reading) : bound);
      }
    }
  }

  private static final class Join<T> extends JoinFunction {
    private static final long serialVersionUID = 1;

    private final Refused<T> refused;

    Join(EngineSettings settings, Refused<T> refused) {
      super(settings.experiments(), settings.idHorizon());
      this.refused = refused;
    }

    @Override
    public void processElement(BoundRecord record, Context context, Collector<BoundRecord> out)
        throws Exception {
      super.processElement(record, context, out);
      // No other path leads to the verdicts.
      if (EndOfInputAnnouncer.isAnnouncement(record)) {
        out.collect(record);
      }
    }

    @Override
    protected void taken(BoundRecord record, @Nullable String refusal, Context context)
        throws IOException {
      if (refusal != null) {
        refused.send(record, context);
      }
    }
  }

  private static final class Decide<T> extends KeyedProcessFunction<String, BoundRecord, Verdict>
      implements CheckpointedFunction {
    private static final long serialVersionUID = 1;

    private final EngineSettings settings;
    private final Refused<T> refused;
    private transient FlinkHost<Verdict> host;
    private transient Engine engine;

    Decide(EngineSettings settings, Refused<T> refused) {
      this.settings = settings;
      this.refused = refused;
    }

    @Override
    public void initializeState(FunctionInitializationContext context) throws Exception {
      host =
          new FlinkHost<>(
              getRuntimeContext(),
              context.getOperatorStateStore(),
              (event, unused, out) -> out.collect((Verdict) event));
    }

    @Override
    public void snapshotState(FunctionSnapshotContext context) throws Exception {
      host.snapshot();
    }

    @Override
    public void open(OpenContext context) {
      engine = new Engine(settings, host);
    }

    @Override
    public void processElement(BoundRecord record, Context context, Collector<Verdict> out)
        throws Exception {
      host.enter(context, out);
      if (EndOfInputAnnouncer.isAnnouncement(record)) {
        host.inputEnded(record.row.time);
        return;
      }
      host.inputReached(record.row.time);
      if (!engine.accept(record.row).isEmpty()) {
        refused.send(record, context);
      }
    }

    @Override
    public void onTimer(long timestamp, OnTimerContext context, Collector<Verdict> out)
        throws Exception {
      host.fire(engine, timestamp, context, out);
    }
  }
}
