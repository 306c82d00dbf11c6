package io.github.flinksprt.benchmarks;

import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.flink.SprtFunction;
import io.github.flinksprt.internal.Hashes;
import io.github.flinksprt.job.pipeline.Pipeline;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;

/**
 * One job in which a generator feeds several keyed functions by turns, each behind its own shuffle.
 * A turn is a fraction of a second, so a slow spell of the machine hits all functions alike.
 */
final class InterleavedJob {
  /** The lane of the keyed counter. The tests follow it, from 1. */
  static final int COUNTER = 0;

  /**
   * A turn's first events are not timed. They fill its buffers while those of the turn before
   * drain; after them the generator moves at the pace of the function.
   */
  private static final long LEAD_IN = 100_000;

  private static final double[] VALUES =
      Stream.generate(new Random(1)::nextGaussian)
          .limit(1 << 16)
          .mapToDouble(z -> z + 0.3)
          .toArray();

  /** The job runs in this process, one at a time, and reports through this. */
  private static final List<Turn> TURNS = new ArrayList<>();

  private final String backend;
  private final int keys;
  private final List<SequentialTest> tests;
  private final List<Turn> turns = new ArrayList<>();

  private static final class Turn {
    final int lane;
    final long events;
    boolean weighs;
    long nanos;
    long liveBytes;

    Turn(int lane, long events) {
      this.lane = lane;
      this.events = events;
    }
  }

  /** Some turns of the job. Its figures are there once the job has run. */
  static final class Stage {
    private final List<Turn> turns = new ArrayList<>();

    /** Events a second over all of a lane's turns, pauses included. */
    double rate(int lane) {
      List<Turn> own = turns.stream().filter(turn -> turn.lane == lane).toList();
      return 1e9
          * (double) own.stream().mapToLong(turn -> turn.events).sum()
          / (double) own.stream().mapToLong(turn -> turn.nanos).sum();
    }

    double shareOfCounter(int lane) {
      return rate(lane) / rate(COUNTER);
    }

    /** The heap in use after a full collection at its end. */
    double liveBytes() {
      return (double) turns.get(turns.size() - 1).liveBytes;
    }
  }

  InterleavedJob(String backend, int keys, SequentialTest... tests) {
    this.backend = backend;
    this.keys = keys;
    this.tests = List.of(tests);
  }

  /**
   * Adds rounds in which each of these lanes gets that many timed events. Every other round runs
   * backwards.
   */
  Stage stage(int rounds, long events, int... lanes) {
    Stage stage = new Stage();
    for (int round = 0; round < rounds; round++) {
      for (int i = 0; i < lanes.length; i++) {
        stage.turns.add(new Turn(lanes[round % 2 == 0 ? i : lanes.length - 1 - i], events));
      }
    }
    turns.addAll(stage.turns);
    turns.get(turns.size() - 1).weighs = true;
    return stage;
  }

  void run() throws Exception {
    TURNS.clear();
    TURNS.addAll(turns);
    int lanes = tests.size() + 1;
    // Each lane has its own slot, so its RocksDB gets the memory that it would have alone.
    Configuration options =
        Pipeline.defaults()
            .set(StateBackendOptions.STATE_BACKEND, backend)
            .set(TaskManagerOptions.NUM_TASK_SLOTS, lanes)
            .set(TaskManagerOptions.MANAGED_MEMORY_SIZE, MemorySize.ofMebiBytes(128L * lanes));
    StreamExecutionEnvironment env = Pipeline.embedded(options, 1);
    List<OutputTag<Tuple2<String, Double>>> tags =
        IntStream.range(0, lanes)
            .mapToObj(lane -> new OutputTag<>("lane " + lane, KeyedCounter.INPUT))
            .toList();
    SingleOutputStreamOperator<Long> source =
        env.fromSequence(1, turns.stream().mapToLong(turn -> LEAD_IN + turn.events).sum())
            .process(new Generator(tags, keys));
    for (int lane = 0; lane < lanes; lane++) {
      KeyedStream<Tuple2<String, Double>, String> keyed =
          source.getSideOutput(tags.get(lane)).keyBy(record -> record.f0, Types.STRING);
      SingleOutputStreamOperator<?> function =
          lane == COUNTER
              ? keyed.process(new KeyedCounter())
              : keyed.process(SprtFunction.of(tests.get(lane - 1), record -> record.f1));
      function
          .slotSharingGroup(lane == COUNTER ? "default" : "lane " + lane)
          .sinkTo(new DiscardingSink<>());
    }
    env.execute();
  }

  private static final class Generator extends ProcessFunction<Long, Long> {
    private static final long serialVersionUID = 1;
    private final List<OutputTag<Tuple2<String, Double>>> tags;
    private final int keys;
    private int current;
    private long sent;
    private long started;

    Generator(List<OutputTag<Tuple2<String, Double>>> tags, int keys) {
      this.tags = tags;
      this.keys = keys;
    }

    @Override
    public void processElement(Long index, Context context, Collector<Long> out) {
      Turn turn = TURNS.get(current);
      long hash = Hashes.mix(0, index);
      context.output(
          tags.get(turn.lane), Tuple2.of("k" + (hash >>> 33) % keys, VALUES[(int) hash & 0xffff]));
      if (++sent == LEAD_IN) {
        started = System.nanoTime();
      } else if (sent == LEAD_IN + turn.events) {
        turn.nanos = System.nanoTime() - started;
        if (turn.weighs) {
          System.gc();
          turn.liveBytes = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
        }
        sent = 0;
        current++;
      }
    }
  }
}
