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
import java.util.List;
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
  private static final int ROUNDS = 6;
  private static final long TURN = 300_000;

  private OperatorSpeed() {}

  static void measure(SpeedTable ratios) throws Exception {
    manyKeys(ratios, overTime(ratios));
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

  /** Each run is a job of its own, since the layout of a job's heap moves its rates. */
  static void onTheHeap(SpeedTable ratios) throws Exception {
    List<Rate> rates = List.of(new Rate(), new Rate(), new Rate());
    for (int run = 0; run < 5; run++) {
      InterleavedJob job = job("hashmap", KEYS, SPRT, DRIFT);
      // Each job's first stage warms the compiler and creates the keys.
      job.stage(run == 0 ? 5 : 2, TURN, COUNTER, SPRT_LANE, DRIFT_LANE);
      InterleavedJob.Stage stage = job.stage(ROUNDS, TURN, COUNTER, SPRT_LANE, DRIFT_LANE);
      job.run();
      for (int lane = 0; lane < rates.size(); lane++) {
        stage.addTo(rates.get(lane), lane);
      }
    }
    ratios.throughput("operator, SPRT, heap", rates.get(SPRT_LANE), rates.get(COUNTER), 0.9);
    ratios.throughput("operator, drift, heap", rates.get(DRIFT_LANE), rates.get(COUNTER), 0.5);
  }

  private static InterleavedJob.Stage overTime(SpeedTable ratios) throws Exception {
    InterleavedJob job = job("hashmap", KEYS, SPRT);
    job.stage(2, TURN, COUNTER, SPRT_LANE);
    InterleavedJob.Stage usual = job.stage(ROUNDS, TURN, COUNTER, SPRT_LANE);
    job.stage(1, 11 * ROUNDS * TURN, SPRT_LANE);
    InterleavedJob.Stage tenth = job.stage(ROUNDS, TURN, COUNTER, SPRT_LANE);
    job.run();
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
    double counter = fewKeys.rate(COUNTER).perSecond() / stage.rate(COUNTER).perSecond();
    double ours = fewKeys.rate(SPRT_LANE).perSecond() / stage.rate(SPRT_LANE).perSecond();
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
    InterleavedJob.Stage stage = job.stage(5, 100_000, COUNTER, SPRT_LANE, DRIFT_LANE);
    job.run();
    ratios.throughput("operator, SPRT, RocksDB", stage.rate(SPRT_LANE), stage.rate(COUNTER), 0.85);
    ratios.throughput("operator, drift, RocksDB", stage.rate(DRIFT_LANE), stage.rate(COUNTER), 0.5);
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
