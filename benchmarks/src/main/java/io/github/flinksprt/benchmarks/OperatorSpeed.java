package io.github.flinksprt.benchmarks;

import io.github.flinksprt.Conformal;
import io.github.flinksprt.Evaluator;
import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.Sprt;
import io.github.flinksprt.TestState;
import io.github.flinksprt.flink.SprtFunction;
import io.github.flinksprt.flink.internal.StoredTest;
import io.github.flinksprt.flink.internal.StoredTestSerializer;
import io.github.flinksprt.internal.Hashes;
import io.github.flinksprt.job.pipeline.Pipeline;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.jspecify.annotations.Nullable;

/**
 * The operator beside a keyed counter in the same job: a generator, a shuffle, the function, no
 * sink.
 */
final class OperatorSpeed {
  static final Sprt SPRT = Sprt.gaussian(0, 0.3, 1).beta(0.2).restartAfterDecision();

  private static final Conformal DRIFT = Conformal.drift().falseAlarmEvery(10_000);
  private static final int KEYS = 10_000;
  private static final long HEAP_EVENTS = 6_000_000;
  private static final double[] VALUES =
      Stream.generate(new Random(1)::nextGaussian)
          .limit(1 << 16)
          .mapToDouble(z -> z + 0.3)
          .toArray();
  private static final AtomicLong STARTED = new AtomicLong();
  private static final AtomicLong ENDED = new AtomicLong();
  private static final AtomicLong LIVE_BYTES = new AtomicLong();

  private OperatorSpeed() {}

  static void measure(Ratios ratios) throws Exception {
    rate("hashmap", SPRT, KEYS, HEAP_EVENTS / 4, false);
    backend(ratios, "rocksdb", "RocksDB", 600_000);
    scale(ratios, backend(ratios, "hashmap", "heap", HEAP_EVENTS));
    ratios.note(
        "operator, SPRT, heap, one key",
        Ratios.round(rate("hashmap", SPRT, 1, HEAP_EVENTS, false)) + "/s");
    stateSize(ratios, "SPRT", SPRT, 64);
    stateSize(ratios, "drift", DRIFT, 2048);
  }

  /** Returns the rates of the counter, the SPRT and drift. */
  private static double[] backend(Ratios ratios, String backend, String name, long events)
      throws Exception {
    double[] rates =
        Ratios.medians(
            3,
            List.of(
                () -> rate(backend, null, KEYS, events, false),
                () -> rate(backend, SPRT, KEYS, events, false),
                () -> rate(backend, DRIFT, KEYS, events, false)));
    ratios.throughput("operator, SPRT, " + name, rates[1], rates[0], 0.85);
    ratios.throughput("operator, drift, " + name, rates[2], rates[0], 0.5);
    return rates;
  }

  private static void scale(Ratios ratios, double[] fewKeys) throws Exception {
    double usual = rate("hashmap", SPRT, KEYS, HEAP_EVENTS, true);
    double usualBytes = (double) LIVE_BYTES.get();
    ratios.throughput(
        "ten times the events", rate("hashmap", SPRT, KEYS, 10 * HEAP_EVENTS, true), usual, 0.9);
    double bytes = (double) LIVE_BYTES.get();
    ratios.atMost(
        "live heap after them",
        Ratios.round(bytes / 1e6) + " MB",
        Ratios.round(usualBytes / 1e6) + " MB",
        bytes / usualBytes,
        1.1);
    double[] rates =
        Ratios.medians(
            3,
            List.of(
                () -> rate("hashmap", null, 1_000_000, 9_000_000, false),
                () -> rate("hashmap", SPRT, 1_000_000, 9_000_000, false)));
    double counter = fewKeys[0] / rates[0];
    double ours = fewKeys[1] / rates[1];
    ratios.atMost(
        "slowdown at a million keys, heap",
        Ratios.round(ours) + " times",
        Ratios.round(counter) + " times",
        ours / counter,
        1);
  }

  private static void stateSize(Ratios ratios, String name, SequentialTest test, int target)
      throws IOException {
    Evaluator evaluator = Evaluator.of(test);
    TestState state = evaluator.start(0);
    for (int i = 0; i < 10_000_000; i++) {
      evaluator.observe(state, VALUES[i & 0xffff]);
    }
    DataOutputSerializer out = new DataOutputSerializer(64);
    new StoredTestSerializer().serialize(new StoredTest(0, state, null), out);
    ratios.findings.row(
        "serialized state per key, " + name, out.length() + " bytes", "", "", "at most " + target);
    ratios.findings.expect(out.length() <= target, name + " state is too large");
  }

  /**
   * Events a second through the test, or else the counter. The first third warms the compiler and
   * creates the keys; by then the buffers are full, so the generator moves at the pace of the job.
   */
  private static double rate(
      String backend, @Nullable SequentialTest test, int keys, long events, boolean weigh)
      throws Exception {
    StreamExecutionEnvironment env =
        Pipeline.embedded(Pipeline.defaults().set(StateBackendOptions.STATE_BACKEND, backend), 1);
    KeyedStream<Tuple2<String, Double>, String> keyed =
        env.fromSequence(0, events - 1)
            .map(
                i -> {
                  if (i == events / 3) {
                    STARTED.set(System.nanoTime());
                  } else if (i == events - 1) {
                    ENDED.set(System.nanoTime());
                    if (weigh) {
                      System.gc();
                      LIVE_BYTES.set(
                          ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed());
                    }
                  }
                  long hash = Hashes.mix(0, i);
                  return Tuple2.of("k" + (hash >>> 33) % keys, VALUES[(int) hash & 0xffff]);
                },
                KeyedCounter.INPUT)
            .keyBy(record -> record.f0, Types.STRING);
    if (test == null) {
      keyed.process(new KeyedCounter()).sinkTo(new DiscardingSink<>());
    } else {
      keyed.process(SprtFunction.of(test, record -> record.f1)).sinkTo(new DiscardingSink<>());
    }
    env.execute();
    return (double) events * 2 / 3 * 1e9 / (double) (ENDED.get() - STARTED.get());
  }
}
