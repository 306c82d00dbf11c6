package io.github.flinksprt.flink;

import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.Count;
import io.github.flinksprt.flink.Rig.Backend;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.contrib.streaming.state.EmbeddedRocksDBStateBackend;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.runtime.state.hashmap.HashMapStateBackend;
import org.apache.flink.runtime.state.storage.JobManagerCheckpointStorage;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraph;
import org.apache.flink.streaming.api.graph.StreamNode;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;
import org.apache.flink.util.InstantiationUtil;
import org.apache.flink.util.OutputTag;

/**
 * The operators of an {@link ExperimentStream} with units, each subtask in a harness of its own.
 */
final class ExperimentRig implements AutoCloseable {
  /** Public, so that Flink treats it as a POJO. */
  public record Visit(
      long time,
      String id,
      String experiment,
      String user,
      String arm,
      boolean shown,
      double spent) {}

  /** The state of both keyed operators, by subtask. */
  record Saved(List<OperatorSubtaskState> join, List<OperatorSubtaskState> verdicts) {
    static final Saved NONE = new Saved(List.of(), List.of());
  }

  private static final int KEY_GROUPS = 8;
  private static final OutputTag<Visit> DEAD =
      new OutputTag<>("sprt.dead-letters", Types.POJO(Visit.class));

  /** What the join has sent. */
  final List<BoundRecord> rows = new ArrayList<>();

  private final StreamGraph graph;
  private final Backend backend;
  private final OneInputStreamOperatorTestHarness<Visit, BoundRecord> intake;
  private final List<OneInputStreamOperatorTestHarness<BoundRecord, BoundRecord>> between;
  private final List<KeyedOneInputStreamOperatorTestHarness<String, BoundRecord, BoundRecord>> join;
  private final List<KeyedOneInputStreamOperatorTestHarness<String, BoundRecord, Verdict>> deciding;

  ExperimentRig(ExperimentStream<Visit> stream) throws Exception {
    this(stream, Backend.HEAP, 1, Saved.NONE);
  }

  ExperimentRig(ExperimentStream<Visit> stream, Backend backend, int parallelism, Saved from)
      throws Exception {
    this.backend = backend;
    StreamExecutionEnvironment env = new StreamExecutionEnvironment();
    stream.apply(env.fromData(new Visit(0, "", "", "", "", false, 0)), "x");
    graph = env.getStreamGraph();
    intake = plain("x-intake");
    between = List.of(plain("x-end-of-input"), plain("x-rows"));
    join = keyed("x-join", parallelism, from.join);
    deciding = keyed("x-verdicts", parallelism, from.verdicts);
  }

  private StreamNode node(String uid) {
    return graph.getStreamNodes().stream()
        .filter(node -> uid.equals(node.getTransformationUID()))
        .findAny()
        .orElseThrow();
  }

  @SuppressWarnings("unchecked") // A graph does not keep the types.
  private <I, O> OneInputStreamOperator<I, O> operator(String uid) throws Exception {
    return (OneInputStreamOperator<I, O>) InstantiationUtil.clone(node(uid).getOperator());
  }

  private <I> OneInputStreamOperatorTestHarness<I, BoundRecord> plain(String uid) throws Exception {
    var harness =
        new OneInputStreamOperatorTestHarness<I, BoundRecord>(operator(uid), KEY_GROUPS, 1, 0);
    harness.setup(
        BoundRecord.TYPE.createSerializer(graph.getExecutionConfig().getSerializerConfig()));
    harness.open();
    return harness;
  }

  @SuppressWarnings("unchecked") // A graph does not keep the types.
  private <O> List<KeyedOneInputStreamOperatorTestHarness<String, BoundRecord, O>> keyed(
      String uid, int parallelism, List<OperatorSubtaskState> from) throws Exception {
    List<KeyedOneInputStreamOperatorTestHarness<String, BoundRecord, O>> all = new ArrayList<>();
    for (int i = 0; i < parallelism; i++) {
      var harness =
          new KeyedOneInputStreamOperatorTestHarness<String, BoundRecord, O>(
              operator(uid), record -> record.key, Types.STRING, KEY_GROUPS, parallelism, i);
      harness.setStateBackend(
          backend == Backend.HEAP ? new HashMapStateBackend() : new EmbeddedRocksDBStateBackend());
      harness.setCheckpointStorage(new JobManagerCheckpointStorage(100 << 20));
      harness.setup((TypeSerializer<O>) node(uid).getTypeSerializerOut());
      if (!from.isEmpty()) {
        harness.initializeState(
            AbstractStreamOperatorTestHarness.repartitionOperatorState(
                AbstractStreamOperatorTestHarness.repackageState(
                    from.toArray(OperatorSubtaskState[]::new)),
                KEY_GROUPS,
                from.size(),
                parallelism,
                i));
      }
      harness.open();
      all.add(harness);
    }
    return all;
  }

  private static List<BoundRecord> drain(AbstractStreamOperatorTestHarness<BoundRecord> harness) {
    List<BoundRecord> records = harness.extractOutputValues();
    harness.getOutput().clear();
    return records;
  }

  private static void shuffle(
      List<BoundRecord> records,
      List<? extends OneInputStreamOperatorTestHarness<BoundRecord, ?>> to)
      throws Exception {
    for (BoundRecord record : records) {
      to.get(KeyGroupRangeAssignment.assignKeyToParallelOperator(record.key, KEY_GROUPS, to.size()))
          .processElement(new StreamRecord<>(record));
    }
  }

  ExperimentRig send(Visit... visits) throws Exception {
    for (Visit visit : visits) {
      intake.processElement(visit, visit.time);
    }
    return this;
  }

  /** Moves what was sent through all the operators, and then this watermark. */
  ExperimentRig watermark(long time) throws Exception {
    List<BoundRecord> records = drain(intake);
    for (var step : between) {
      for (BoundRecord record : records) {
        step.processElement(new StreamRecord<>(record));
      }
      step.processWatermark(time);
      records = drain(step);
    }
    shuffle(records, join);
    for (var subtask : join) {
      subtask.processWatermark(time);
      records = drain(subtask);
      records.stream().filter(record -> record.row.readings.length > 0).forEach(rows::add);
      shuffle(records, deciding);
    }
    for (var subtask : deciding) {
      subtask.processWatermark(time);
    }
    return this;
  }

  ExperimentRig end() throws Exception {
    return watermark(Long.MAX_VALUE);
  }

  Saved save() throws Exception {
    Saved saved = new Saved(new ArrayList<>(), new ArrayList<>());
    for (int i = 0; i < join.size(); i++) {
      saved.join.add(Savepoints.take(join.get(i)));
      saved.verdicts.add(Savepoints.take(deciding.get(i)));
    }
    return saved;
  }

  List<Verdict> verdicts() {
    return deciding.stream().flatMap(subtask -> subtask.extractOutputValues().stream()).toList();
  }

  private Stream<AbstractStreamOperatorTestHarness<?>> all() {
    return Stream.of(List.of(intake), between, join, deciding).flatMap(List::stream);
  }

  List<Visit> deadLetters() {
    return all()
        .flatMap(harness -> Stream.ofNullable(harness.getSideOutput(DEAD)))
        .flatMap(letters -> letters.stream().map(StreamRecord::getValue))
        .toList();
  }

  long count(Count count) {
    return Stream.concat(join.stream(), deciding.stream())
        .mapToLong(
            subtask ->
                subtask
                    .getOperator()
                    .getRuntimeContext()
                    .getLongCounter(count.accumulator("experiment"))
                    .getLocalValue())
        .sum();
  }

  /** The join's entries of keyed state and its timers. Only the heap can tell. */
  int storedForUnits() {
    return join.stream()
        .mapToInt(subtask -> subtask.numKeyedStateEntries() + subtask.numEventTimeTimers())
        .sum();
  }

  @Override
  public void close() throws Exception {
    for (var harness : all().toList()) {
      harness.close();
    }
  }
}
