package io.github.flinksprt.system;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.flinksprt.job.pipeline.FlinkOptions;
import io.github.flinksprt.sql.SequentialTestFunction;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.eventtime.WatermarkGenerator;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.types.Row;
import org.apache.flink.util.CloseableIterator;
import org.apache.flink.util.Collector;

/** Flink SQL in this process, over a table {@code t} whose watermark moves with every row. */
final class SqlRig {
  static final long START = 1_700_000_000_000L;
  static final long DELAY = 20_000;

  private static final TypeInformation<Row> TYPE =
      Types.ROW_NAMED(
          new String[] {"k", "ts", "x", "coin", "hits", "person", "side"},
          Types.STRING,
          Types.INSTANT,
          Types.DOUBLE,
          Types.BOOLEAN,
          Types.INT,
          Types.LONG,
          Types.STRING);

  /** Counts down when a source that stays open has sent its rows. */
  static volatile CountDownLatch sent = new CountDownLatch(1);

  final StreamExecutionEnvironment env;
  final StreamTableEnvironment tables;

  SqlRig(Configuration options, int parallelism) {
    env = FlinkOptions.embedded(options, parallelism);
    tables = StreamTableEnvironment.create(env);
    tables.getConfig().setLocalTimeZone(ZoneOffset.UTC);
    tables.createTemporaryFunction("sequential_test", SequentialTestFunction.class);
  }

  SqlRig(List<Row> rows) {
    this(new Configuration(), 1);
    table(rows, false);
  }

  /**
   * Two rows a second, up to 15 seconds out of order. The generator's sequence is fixed by the Java
   * specification.
   */
  static List<Row> rows(int count) {
    Random random = new Random(1);
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int person = random.nextInt(count / 2);
      boolean treated = new Random(person * 7919L).nextInt(10) < 5;
      // The last key falls silent half way, and the others shift.
      int key = random.nextInt(i < count / 2 ? 3 : 2);
      double x = Math.abs(random.nextGaussian() + (i > 0.7 * count ? 4 : 0));
      rows.add(
          Row.of(
              "k" + key,
              Instant.ofEpochMilli(START + 1000L * (i / 2 + random.nextInt(16))),
              i % 50 == 7 ? null : x,
              random.nextDouble() < (treated ? 0.6 : 0.3),
              random.nextInt(5),
              (long) person,
              treated ? "B" : "A"));
    }
    return rows;
  }

  static String json(Row row) {
    return Checkout.JSON
        .createObjectNode()
        .put("k", (String) row.getField(0))
        .put("ts", String.valueOf(row.getField(1)))
        .put("x", (Double) row.getField(2))
        .put("coin", (Boolean) row.getField(3))
        .put("hits", (Integer) row.getField(4))
        .put("person", (Long) row.getField(5))
        .put("side", (String) row.getField(6))
        .toString();
  }

  /** If it {@code staysOpen}, the source idles after its rows. */
  void table(List<Row> rows, boolean staysOpen) {
    sent = new CountDownLatch(1);
    List<Row> own = new ArrayList<>(rows);
    DataStream<Row> stream =
        env.fromSequence(0, staysOpen ? Long.MAX_VALUE - 1 : own.size() - 1)
            .setParallelism(1)
            .uid("source-" + staysOpen)
            .flatMap(
                (Long index, Collector<Row> out) -> {
                  if (index < own.size()) {
                    out.collect(own.get(index.intValue()));
                  } else {
                    sent.countDown();
                    Thread.sleep(5);
                  }
                },
                TYPE)
            .setParallelism(1)
            .assignTimestampsAndWatermarks(
                WatermarkStrategy.<Row>forGenerator(context -> new AfterEachRow())
                    .withTimestampAssigner(
                        (row, any) -> ((Instant) row.getField(1)).toEpochMilli()))
            .setParallelism(1);
    tables.createTemporaryView(
        "t",
        stream,
        Schema.newBuilder()
            .column("k", "STRING")
            .column("ts", "TIMESTAMP_LTZ(3)")
            .column("x", "DOUBLE")
            .column("coin", "BOOLEAN")
            .column("hits", "INT")
            .column("person", "BIGINT")
            .column("side", "STRING")
            .watermark("ts", "SOURCE_WATERMARK()")
            .build());
  }

  private static final class AfterEachRow implements WatermarkGenerator<Row> {
    @Override
    public void onEvent(Row row, long time, WatermarkOutput out) {
      out.emitWatermark(new Watermark(time - DELAY));
    }

    @Override
    public void onPeriodicEmit(WatermarkOutput out) {}
  }

  static String call(String monitor, String more) {
    return "sequential_test(input => TABLE t PARTITION BY k, monitor => '"
        + monitor
        + "'"
        + more
        + ")";
  }

  /** One query with each monitor in event time. */
  static String all(List<String> monitors) {
    return IntStream.range(0, monitors.size())
        .mapToObj(
            i ->
                "SELECT * FROM "
                    + call(monitors.get(i), ", on_time => DESCRIPTOR(ts), uid => 'test-" + i + "'"))
        .collect(Collectors.joining(" UNION ALL "));
  }

  List<Row> query(String sql) throws Exception {
    try (CloseableIterator<Row> rows = tables.executeSql(sql).collect()) {
      List<Row> all = new ArrayList<>();
      rows.forEachRemaining(all::add);
      return all;
    }
  }

  /** A row of the result, as the job would write its event, less what is null or false. */
  static JsonNode event(Row row) throws IOException {
    ObjectNode event = Checkout.JSON.createObjectNode();
    for (String name : row.getFieldNames(true)) {
      Object value = row.getField(name);
      if (value instanceof Boolean flag) {
        if (flag) {
          event.put(name, true);
        }
      } else if (value != null && !List.of("k", "rowtime").contains(name)) {
        event.set(
            name,
            value instanceof Number || name.equals("arms") || name.equals("metrics")
                ? Checkout.JSON.readTree(value.toString())
                : event.textNode(value.toString()));
      }
    }
    return event;
  }
}
