package io.github.flinksprt.sql.internal;

import java.util.function.UnaryOperator;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.Expressions;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.functions.SpecializedFunction.ExpressionEvaluator;
import org.apache.flink.table.functions.SpecializedFunction.SpecializedContext;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.logical.LocalZonedTimestampType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.LogicalTypeFamily;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.table.types.logical.TimestampType;
import org.apache.flink.table.types.logical.VarCharType;

/** Has Flink write an input row as JSON, for a dead letter. */
final class RowAsJson {
  private RowAsJson() {}

  static ExpressionEvaluator evaluator(SpecializedContext context, RowType input) {
    DataType writable =
        row(input, type -> isWritable(type) ? plain(type) : VarCharType.STRING_TYPE);
    return context.createEvaluator(
        Expressions.jsonString(Expressions.$("input").cast(writable)),
        DataTypes.STRING(),
        DataTypes.FIELD("input", row(input, RowAsJson::plain).bridgedTo(RowData.class)));
  }

  private static DataType row(RowType input, UnaryOperator<LogicalType> type) {
    return DataTypes.ROW(
        input.getFields().stream()
            .map(
                column ->
                    DataTypes.FIELD(column.getName(), DataTypes.of(type.apply(column.getType()))))
            .toList());
  }

  /**
   * Whether {@code JSON_STRING} takes the type. It refuses dates, intervals and maps whose keys are
   * not text.
   */
  private static boolean isWritable(LogicalType type) {
    return switch (type.getTypeRoot()) {
      case MAP, MULTISET ->
          type.getChildren().get(0).is(LogicalTypeFamily.CHARACTER_STRING)
              && type.getChildren().stream().allMatch(RowAsJson::isWritable);
      case ROW, ARRAY -> type.getChildren().stream().allMatch(RowAsJson::isWritable);
      case BOOLEAN -> true;
      default ->
          type.isAnyOf(
              LogicalTypeFamily.CHARACTER_STRING,
              LogicalTypeFamily.BINARY_STRING,
              LogicalTypeFamily.NUMERIC,
              LogicalTypeFamily.TIMESTAMP);
    };
  }

  /** The type of a column, without its role as a time attribute. */
  private static LogicalType plain(LogicalType type) {
    return type instanceof TimestampType wallClock
        ? new TimestampType(wallClock.getPrecision())
        : type instanceof LocalZonedTimestampType instants
            ? new LocalZonedTimestampType(instants.getPrecision())
            : type;
  }
}
