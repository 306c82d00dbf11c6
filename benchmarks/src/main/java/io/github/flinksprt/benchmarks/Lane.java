package io.github.flinksprt.benchmarks;

import io.github.flinksprt.internal.Hashes;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.flink.api.common.eventtime.SerializableTimestampAssigner;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.eventtime.WatermarkGenerator;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.api.java.tuple.Tuple3;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;

/**
 * One contestant of an {@link InterleavedJob}: the records that it is fed, and the operators that
 * take them.
 */
record Lane<T>(
    TypeInformation<T> type, Records<T> records, Function<DataStream<T>, DataStream<?>> operators) {
  /** Makes a lane's records, from the first at index 0. */
  interface Records<T> {
    T at(long index);
  }

  /** Event time moves as if so many records came each millisecond. */
  private static final int PER_MILLISECOND = 10;

  /** So a watermark comes each 200 ms of event time, as it would in a live job. */
  private static final int PER_WATERMARK = 200 * PER_MILLISECOND;

  private static final long MAX_DELAY = 2000;

  private static final double[] VALUES =
      Stream.generate(new Random(1)::nextGaussian)
          .limit(1 << 16)
          .mapToDouble(z -> z + 0.3)
          .toArray();

  /** A random key of that many. */
  static String key(long index, int keys) {
    return "k" + (Hashes.mix(0, index) >>> 33) % keys;
  }

  /** A Gaussian value with mean 0.3 and sd 1. */
  static double value(long index) {
    return VALUES[(int) Hashes.mix(0, index) & 0xffff];
  }

  /** A time that is up to 128 ms out of order. */
  static long time(long index) {
    return 1_700_000_000_000L + index / PER_MILLISECOND + (Hashes.mix(1, index) & 127);
  }

  /** Keys and values with no time, into a keyed function. */
  static Lane<Tuple2<String, Double>> keyed(
      int keys, KeyedProcessFunction<String, Tuple2<String, Double>, ?> function) {
    return new Lane<>(
        KeyedCounter.INPUT,
        index -> Tuple2.of(key(index, keys), value(index)),
        records -> records.keyBy(record -> record.f0, Types.STRING).process(function));
  }

  /** Keys, values and times, stamped and with watermarks. */
  static Lane<Tuple3<String, Double, Long>> timed(
      int keys, Function<DataStream<Tuple3<String, Double, Long>>, DataStream<?>> operators) {
    return new Lane<>(
        Types.TUPLE(Types.STRING, Types.DOUBLE, Types.LONG),
        index -> Tuple3.of(key(index, keys), value(index), time(index)),
        records -> operators.apply(inEventTime(records, (record, any) -> record.f2)));
  }

  /**
   * Stamps the records. Watermarks come by count, so that each turn does its own share of the
   * timers' work.
   */
  static <T> DataStream<T> inEventTime(
      DataStream<T> records, SerializableTimestampAssigner<T> time) {
    return records.assignTimestampsAndWatermarks(
        WatermarkStrategy.<T>forGenerator(context -> new ByCount<>()).withTimestampAssigner(time));
  }

  private static final class ByCount<T> implements WatermarkGenerator<T> {
    private long count;

    @Override
    public void onEvent(T record, long time, WatermarkOutput out) {
      if (++count % PER_WATERMARK == 0) {
        out.emitWatermark(new Watermark(time - MAX_DELAY));
      }
    }

    @Override
    public void onPeriodicEmit(WatermarkOutput out) {}
  }
}
