package io.github.flinksprt.system.surface;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.flinksprt.job.pipeline.FlinkOptions;
import io.github.flinksprt.sql.SequentialTestFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.catalog.Column;
import org.apache.flink.table.types.inference.StaticArgument;
import org.apache.flink.types.Row;
import org.apache.flink.util.CloseableIterator;
import org.apache.flink.util.ExceptionUtils;

/** The table function as Flink's planner sees it. Arguments and columns have their positions. */
final class SqlSurface {
  private SqlSurface() {}

  static List<String> lines() {
    List<String> lines = new ArrayList<>();
    List<StaticArgument> arguments =
        new SequentialTestFunction().getTypeInference(null).getStaticArguments().orElseThrow();
    for (StaticArgument argument : arguments) {
      lines.add(
          "argument "
              + (arguments.indexOf(argument) + 1)
              + " "
              + argument.getName()
              + ": "
              + argument.getDataType().map(String::valueOf).orElse("TABLE")
              + (argument.isOptional() ? ", optional" : ""));
    }
    for (String time : List.of("TIMESTAMP_LTZ", "TIMESTAMP")) {
      List<Column> columns =
          call(new Configuration(), time, ", on_time => DESCRIPTOR(ts)")
              .getResolvedSchema()
              .getColumns();
      for (Column column : columns) {
        lines.add(
            String.format(
                Locale.ROOT,
                "column %02d %s: %s",
                columns.indexOf(column) + 1,
                column.getName(),
                column.getDataType()));
      }
    }
    table(
            new Configuration(),
            "TIMESTAMP",
            "{name: m, value: x, test: anomaly, false-alarm-every: 100, recovery: true}",
            "")
        .getResolvedSchema()
        .getColumn("alarm")
        .ifPresent(column -> lines.add("with recovery, column alarm: " + column.getDataType()));
    List<Column> ofVerdicts =
        table(
                new Configuration(),
                "TIMESTAMP",
                "{name: m, test: experiment, arm: x, control: 0, split: {0: 1, 1: 1}, goals:"
                    + " [{name: g, value: x, cap: 1}]}",
                "")
            .getResolvedSchema()
            .getColumns();
    ofVerdicts.stream()
        .dropWhile(column -> !column.getName().equals("verdict"))
        .forEach(
            column ->
                lines.add(
                    "with experiment, column "
                        + (ofVerdicts.indexOf(column) + 1)
                        + " "
                        + column.getName()
                        + ": "
                        + column.getDataType()));
    String unknown = ", options => '{" + SettingSurface.NONSENSE + ": 1}'";
    Throwable refusal = catchThrowable(() -> call(new Configuration(), "TIMESTAMP", unknown));
    SettingSurface.known(ExceptionUtils.stringifyException(refusal))
        .forEach(option -> lines.add("option " + option));
    return lines;
  }

  static void runAQuery() throws Exception {
    try (CloseableIterator<Row> rows =
        call(Configuration.fromMap(MonitorMetrics.options("sql")), "TIMESTAMP", "")
            .execute()
            .collect()) {
      assertThat(rows).toIterable().isNotEmpty();
    }
  }

  private static Table call(Configuration options, String timeType, String moreArguments) {
    return table(
        options,
        timeType,
        "{name: m, value: x, test: conformal, progress-every: 1}",
        moreArguments);
  }

  private static Table table(
      Configuration options, String timeType, String monitor, String moreArguments) {
    StreamTableEnvironment tables =
        StreamTableEnvironment.create(FlinkOptions.embedded(options, 1));
    tables.createTemporaryFunction("sequential_test", SequentialTestFunction.class);
    tables.executeSql(
        "CREATE TABLE t (x INT, ts "
            + timeType
            + "(3), WATERMARK FOR ts AS ts) WITH ('connector' = 'datagen', 'number-of-rows' = '1',"
            + " 'fields.x.min' = '0', 'fields.x.max' = '0')");
    return tables.sqlQuery(
        "SELECT * FROM sequential_test(input => TABLE t, monitor => '"
            + monitor
            + "'"
            + moreArguments
            + ")");
  }
}
