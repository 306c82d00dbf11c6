package io.github.flinksprt.benchmarks;

import io.github.flinksprt.Conformal;
import io.github.flinksprt.Evaluator;
import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.Sprt;
import io.github.flinksprt.TestState;
import io.github.flinksprt.flink.SprtFunction;
import io.github.flinksprt.flink.internal.PackedTests;
import io.github.flinksprt.flink.internal.TestsSerializer;
import java.io.IOException;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.core.memory.DataOutputSerializer;

/**
 * The operator beside a keyed counter in the same job: a generator, a shuffle, the function, no
 * sink.
 */
final class OperatorSpeed {
  static final Sprt SPRT = Sprt.gaussian(0, 0.3, 1).beta(0.2).restartAfterDecision();
  private static final Conformal DRIFT = Conformal.drift().falseAlarmEvery(10_000);
  private static final int COUNTER = InterleavedJob.BASELINE;
  private static final int SPRT_LANE = 1;
  private static final int DRIFT_LANE = 2;
  private static final int KEYS = 10_000;
  private static final int ROUNDS = 20;
  private static final long TURN = 300_000;

  private OperatorSpeed() {}

  static void measure(SpeedTable ratios) throws Exception {
    InterleavedJob.Stage usual = onTheHeap(ratios);
    manyKeys(ratios, usual);
    oneKey(ratios);
    onRocksDb(ratios);
    stateSize(ratios, "SPRT", SPRT, 64);
    stateSize(ratios, "drift", DRIFT, 2048);
  }

  private static InterleavedJob job(String backend, int keys, SequentialTest... tests) {
    return new InterleavedJob(
        backend,
        Stream.concat(
                Stream.of(Lane.keyed(keys, new KeyedCounter())),
                Stream.of(tests).map(test -> lane(keys, test)))
            .toArray(Lane<?>[]::new));
  }

  static Lane<Tuple2<String, Double>> lane(int keys, SequentialTest test) {
    return Lane.keyed(keys, SprtFunction.of(test, record -> record.f1));
  }

  private static void report(SpeedTable ratios, String backend, InterleavedJob.Stage stage) {
    ratios.throughput(
        "operator, SPRT, " + backend, stage.rate(SPRT_LANE), stage.rate(COUNTER), 0.85);
    ratios.throughput(
        "operator, drift, " + backend, stage.rate(DRIFT_LANE), stage.rate(COUNTER), 0.5);
  }

  private static InterleavedJob.Stage onTheHeap(SpeedTable ratios) throws Exception {
    InterleavedJob job = job("hashmap", KEYS, SPRT, DRIFT);
    // Each job's first stage warms the compiler and creates the keys.
    job.stage(5, TURN, COUNTER, SPRT_LANE, DRIFT_LANE);
    InterleavedJob.Stage usual = job.stage(ROUNDS, TURN, COUNTER, SPRT_LANE, DRIFT_LANE);
    job.stage(1, 11 * ROUNDS * TURN, SPRT_LANE);
    InterleavedJob.Stage tenth = job.stage(ROUNDS, TURN, COUNTER, SPRT_LANE, DRIFT_LANE);
    job.run();
    report(ratios, "heap", usual);
    double early = usual.shareOfBaseline(SPRT_LANE);
    double late = tenth.shareOfBaseline(SPRT_LANE);
    ratios.atLeast(
        "SPRT's share of the counter after ten times the events",
        SpeedTable.round(late),
        SpeedTable.round(early),
        late / early,
        0.9);
    ratios.atMost(
        "live heap after them",
        SpeedTable.round(tenth.liveBytes() / 1e6) + " MB",
        SpeedTable.round(usual.liveBytes() / 1e6) + " MB",
        tenth.liveBytes() / usual.liveBytes(),
        1.1);
    return usual;
  }

  private static void manyKeys(SpeedTable ratios, InterleavedJob.Stage fewKeys) throws Exception {
    InterleavedJob job = job("hashmap", 1_000_000, SPRT);
    job.stage(1, 5_000_000, COUNTER, SPRT_LANE);
    InterleavedJob.Stage stage = job.stage(ROUNDS, TURN, COUNTER, SPRT_LANE);
    job.run();
    double counter = fewKeys.rate(COUNTER) / stage.rate(COUNTER);
    double ours = fewKeys.rate(SPRT_LANE) / stage.rate(SPRT_LANE);
    ratios.atMost(
        "slowdown at a million keys, heap",
        SpeedTable.round(ours) + " times",
        SpeedTable.round(counter) + " times",
        ours / counter,
        1);
  }

  /**
   * The counter is several times as fast here as with many keys, which shows that the generator is
   * not what limits those.
   */
  private static void oneKey(SpeedTable ratios) throws Exception {
    InterleavedJob job = job("hashmap", 1, SPRT);
    job.stage(5, TURN, COUNTER, SPRT_LANE);
    InterleavedJob.Stage stage = job.stage(ROUNDS, TURN, COUNTER, SPRT_LANE);
    job.run();
    ratios.beside("operator, SPRT, heap, one key", stage.rate(SPRT_LANE), stage.rate(COUNTER));
  }

  private static void onRocksDb(SpeedTable ratios) throws Exception {
    InterleavedJob job = job("rocksdb", KEYS, SPRT, DRIFT);
    job.stage(1, 1, COUNTER, SPRT_LANE, DRIFT_LANE);
    InterleavedJob.Stage stage = job.stage(6, 120_000, COUNTER, SPRT_LANE, DRIFT_LANE);
    job.run();
    report(ratios, "RocksDB", stage);
  }

  private static void stateSize(SpeedTable ratios, String name, SequentialTest test, int target)
      throws IOException {
    Evaluator evaluator = Evaluator.of(test);
    TestState state = evaluator.start(0);
    Random random = new Random(1);
    for (int i = 0; i < 10_000_000; i++) {
      evaluator.observe(state, 0.3 + random.nextGaussian());
    }
    DataOutputSerializer out = new DataOutputSerializer(64);
    new TestsSerializer().serialize(PackedTests.with(PackedTests.NONE, 0, state), out);
    ratios.findings.row(
        "serialized state per key, " + name, out.length() + " bytes", "", "", "at most " + target);
    ratios.findings.expect(out.length() <= target, name + " state is too large");
  }
}
