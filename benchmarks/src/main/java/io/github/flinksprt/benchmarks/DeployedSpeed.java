package io.github.flinksprt.benchmarks;

import io.github.flinksprt.AbTest;
import io.github.flinksprt.Anomaly;
import io.github.flinksprt.flink.Aggregate;
import io.github.flinksprt.flink.SprtFunction;
import io.github.flinksprt.internal.Hashes;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple3;
import org.apache.flink.api.java.tuple.Tuple6;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;

/**
 * The operator under the settings that people deploy: a whole experiment, and raw events through
 * periods into an anomaly monitor.
 */
final class DeployedSpeed {
  private static final int KEYS = 10_000;
  private static final int EXPERIMENTS = 100;

  /** The stream has a record for each key each second, so a period has 30 records. */
  private static final Duration PERIOD = Duration.ofSeconds(30);

  // Short, so that windows close and ids are forgotten as fast as they come within the run.
  private static final Duration WINDOW = Duration.ofSeconds(5);
  private static final Duration ID_HORIZON = Duration.ofSeconds(5);

  /** How many records after its exposure a user's second record comes. */
  private static final int LATER = 20_000;

  private DeployedSpeed() {}

  static void measureExperiment(SpeedTable ratios) throws Exception {
    for (String backend : List.of("hashmap", "rocksdb")) {
      boolean heap = backend.equals("hashmap");
      InterleavedJob job =
          new InterleavedJob(backend, OperatorSpeed.lane(KEYS, OperatorSpeed.SPRT), experiment());
      job.stage(heap ? 4 : 1, 200_000, 0, 1);
      InterleavedJob.Stage stage = job.stage(5, heap ? 400_000 : 100_000, 0, 1);
      job.run();
      ratios.throughput(
          "experiment, " + (heap ? "heap" : "RocksDB") + ", against one SPRT",
          stage.rate(1),
          stage.rate(0),
          heap ? 0.4 : 0.5);
    }
  }

  static void measurePeriods(SpeedTable ratios) throws Exception {
    Anomaly anomaly = Anomaly.falseAlarmEvery(Duration.ofDays(30));
    for (String backend : List.of("hashmap", "rocksdb")) {
      boolean heap = backend.equals("hashmap");
      InterleavedJob job =
          new InterleavedJob(
              backend,
              rawEvents(keyed -> keyed.window(TumblingEventTimeWindows.of(PERIOD)).sum(1)),
              rawEvents(
                  keyed ->
                      keyed.process(
                          SprtFunction.<String, Tuple3<String, Double, Long>>of(
                                  anomaly, record -> record.f1)
                              .every(PERIOD, Aggregate.sum()))));
      // A turn is a whole number of periods, so that each has its share of their ends.
      long turn = PERIOD.toSeconds() * KEYS * (heap ? 3 : 1);
      job.stage(heap ? 2 : 1, turn, 0, 1);
      InterleavedJob.Stage stage = job.stage(heap ? 5 : 3, turn, 0, 1);
      job.run();
      ratios.throughput(
          "periods into anomaly, " + (heap ? "heap" : "RocksDB") + ", against a tumbling sum",
          stage.rate(1),
          stage.rate(0),
          0.8);
    }
  }

  private static Lane<Tuple3<String, Double, Long>> rawEvents(
      Function<KeyedStream<Tuple3<String, Double, Long>, String>, DataStream<?>> operator) {
    return Lane.timed(
        KEYS, records -> operator.apply(records.keyBy(record -> record.f0, Types.STRING)));
  }

  /**
   * Its records have an experiment, a value, a time, an id, a user and an arm. Each user has an
   * exposure and one later record. The arms are alike, and alpha is so low that no experiment ends.
   */
  private static Lane<Tuple6<String, Double, Long, String, String, String>> experiment() {
    SprtFunction<String, Tuple6<String, Double, Long, String, String, String>> function =
        SprtFunction.observing(
            AbTest.of("A", Map.of("A", 1, "B", 1)).alpha(1e-9),
            (record, next) -> next.value(record.f1).arm(record.f5.isEmpty() ? null : record.f5));
    return new Lane<>(
        Types.TUPLE(
            Types.STRING, Types.DOUBLE, Types.LONG, Types.STRING, Types.STRING, Types.STRING),
        index -> {
          boolean exposure = index % 2 == 0;
          long user = exposure ? index : index - 1 - LATER;
          long hash = Hashes.mix(2, user);
          return Tuple6.of(
              Lane.key(user, EXPERIMENTS),
              !exposure && Lane.value(index) > 1 ? 1.0 : 0.0,
              Lane.time(index),
              Long.toHexString(Hashes.mix(3, index)),
              Long.toHexString(hash >>> 1),
              !exposure ? "" : hash % 2 == 0 ? "A" : "B");
        },
        records ->
            Lane.inEventTime(records, (record, any) -> record.f2)
                .keyBy(record -> record.f0, Types.STRING)
                .process(
                    function
                        .distinct(record -> record.f3, ID_HORIZON)
                        .unitWindow(record -> record.f4, WINDOW)));
  }
}
