package io.github.flinksprt.benchmarks;

import io.github.flinksprt.sql.SequentialTestFunction;
import org.apache.flink.api.java.tuple.Tuple3;
import org.apache.flink.table.annotation.ArgumentHint;
import org.apache.flink.table.annotation.ArgumentTrait;
import org.apache.flink.table.annotation.StateHint;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.functions.ProcessTableFunction;
import org.apache.flink.types.Row;

/** The SQL function beside a process table function that counts, in one job on the heap. */
public final class SqlSpeed {
  private static final int KEYS = 10_000;
  private static final String TEST =
      "sequential_test(input => TABLE t PARTITION BY f0, monitor => '{name: m, value: f1, test:"
          + " gaussian, h0: 0, h1: 0.3, sd: 1, beta: 0.2, after-decision: restart}'";

  private SqlSpeed() {}

  /** The baseline: counts each key's rows, and returns every thousandth count. */
  public static final class Counting extends ProcessTableFunction<Long> {
    private static final long serialVersionUID = 1;

    /** One key's state. */
    public static final class Total {
      public long rows;
    }

    public void eval(
        @StateHint Total total, @ArgumentHint(ArgumentTrait.SET_SEMANTIC_TABLE) Row input) {
      if (++total.rows % 1000 == 0) {
        collect(total.rows);
      }
    }
  }

  static void measure(SpeedTable ratios) throws Exception {
    InterleavedJob job =
        new InterleavedJob(
            "hashmap",
            lane("counting(input => TABLE t PARTITION BY f0"),
            lane(TEST),
            lane(TEST + ", on_time => DESCRIPTOR(ts)"));
    job.stage(3, 150_000, 0, 1, 2);
    InterleavedJob.Stage stage = job.stage(5, 200_000, 0, 1, 2);
    job.run();
    ratios.throughput("SQL, SPRT, against a counting function", stage.rate(1), stage.rate(0), 0.7);
    ratios.beside("the same with on_time", stage.rate(2), stage.rate(0));
  }

  /** {@code call} lacks its closing bracket. */
  private static Lane<Tuple3<String, Double, Long>> lane(String call) {
    return Lane.timed(
        KEYS,
        records -> {
          StreamTableEnvironment tables =
              StreamTableEnvironment.create(records.getExecutionEnvironment());
          tables.createTemporaryFunction("sequential_test", SequentialTestFunction.class);
          tables.createTemporaryFunction("counting", Counting.class);
          tables.createTemporaryView(
              "t",
              records,
              Schema.newBuilder()
                  .columnByMetadata("ts", DataTypes.TIMESTAMP_LTZ(3), "rowtime")
                  .watermark("ts", "SOURCE_WATERMARK()")
                  .build());
          return tables.toDataStream(
              tables.sqlQuery("SELECT * FROM " + call + ", uid => 'call" + records.getId() + "')"));
        });
  }
}
