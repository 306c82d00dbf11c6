package io.github.flinksprt.benchmarks;

import io.github.flinksprt.job.pipeline.FlinkOptions;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.streaming.api.datastream.DataStream;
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
  /** The lane that the others are compared with. */
  static final int BASELINE = 0;

  /**
   * A turn's first events are not timed. They fill its buffers while those of the turn before
   * drain; after them the generator moves at the pace of the function.
   */
  private static final long LEAD_IN = 50_000;

  /** The job runs in this process, one at a time, and reports through this. */
  private static final List<Turn> TURNS = new ArrayList<>();

  private static final List<Lane<?>> LANES = new ArrayList<>();

  private final String backend;
  private final List<Lane<?>> lanes;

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

    /** Each of a lane's turns as a run. */
    Rate rate(int lane) {
      Rate rate = new Rate();
      turns.stream()
          .filter(turn -> turn.lane == lane)
          .forEach(turn -> rate.add((double) turn.events, (double) turn.nanos / 1e9));
      return rate;
    }

    /** Adds all of a lane's turns to a rate, as one run. */
    void addTo(Rate rate, int lane) {
      rate.add(rate(lane).perSecond(), 1);
    }

    double shareOfBaseline(int lane) {
      return rate(lane).perSecond() / rate(BASELINE).perSecond();
    }

    /** The heap in use after a full collection at its end. */
    double liveBytes() {
      return (double) turns.get(turns.size() - 1).liveBytes;
    }
  }

  InterleavedJob(String backend, Lane<?>... lanes) {
    this.backend = backend;
    this.lanes = List.of(lanes);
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
    LANES.clear();
    LANES.addAll(lanes);
    // Each lane has its own slot, so its RocksDB gets the memory that it would have alone.
    Configuration options =
        FlinkOptions.defaults()
            .set(StateBackendOptions.STATE_BACKEND, backend)
            .set(TaskManagerOptions.NUM_TASK_SLOTS, lanes.size())
            .set(
                TaskManagerOptions.MANAGED_MEMORY_SIZE,
                MemorySize.ofMebiBytes(128L * lanes.size()));
    StreamExecutionEnvironment env = FlinkOptions.embedded(options, 1);

    SingleOutputStreamOperator<Long> source =
        env.fromSequence(1, turns.stream().mapToLong(turn -> LEAD_IN + turn.events).sum())
            .process(new Generator());
    for (int lane = 0; lane < lanes.size(); lane++) {
      DataStream<?> end = attach(source, lane, lanes.get(lane));
      if (lane != BASELINE && backend.equals("rocksdb")) {
        end.getTransformation().setSlotSharingGroup("lane " + lane);
      }
      end.sinkTo(new DiscardingSink<>());
    }
    env.execute();
  }

  private static <T> OutputTag<T> tag(int number, Lane<T> lane) {
    return new OutputTag<>("lane " + number, lane.type());
  }

  private static <T> DataStream<?> attach(
      SingleOutputStreamOperator<Long> source, int number, Lane<T> lane) {
    return lane.operators().apply(source.getSideOutput(tag(number, lane)));
  }

  /** Sends one lane its records in order. */
  private static final class Feed<T> {
    private final Lane<T> lane;
    private final OutputTag<T> tag;
    private long sent;

    Feed(int number, Lane<T> lane) {
      this.lane = lane;
      tag = tag(number, lane);
    }

    void next(ProcessFunction<Long, Long>.Context context) {
      context.output(tag, lane.records().at(sent++));
    }
  }

  private static final class Generator extends ProcessFunction<Long, Long> {
    private static final long serialVersionUID = 1;
    private transient List<Feed<?>> feeds;
    private int current;
    private long sent;
    private long started;

    @Override
    public void open(OpenContext context) {
      feeds =
          IntStream.range(0, LANES.size())
              .<Feed<?>>mapToObj(lane -> new Feed<>(lane, LANES.get(lane)))
              .toList();
    }

    @Override
    public void processElement(Long index, Context context, Collector<Long> out) {
      Turn turn = TURNS.get(current);
      feeds.get(turn.lane).next(context);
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
