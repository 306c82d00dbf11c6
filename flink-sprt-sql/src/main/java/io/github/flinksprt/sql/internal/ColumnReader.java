package io.github.flinksprt.sql.internal;

import io.github.flinksprt.monitors.fields.Field;
import io.github.flinksprt.monitors.fields.Names;
import io.github.flinksprt.monitors.text.Failure;
import io.github.flinksprt.monitors.text.Text;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import org.apache.flink.table.data.ArrayData;
import org.apache.flink.table.data.DecimalData;
import org.apache.flink.table.data.MapData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.types.logical.ArrayType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.LogicalTypeFamily;
import org.apache.flink.table.types.logical.LogicalTypeRoot;
import org.apache.flink.table.types.logical.MapType;
import org.apache.flink.table.types.logical.RowType;
import org.jspecify.annotations.Nullable;

/** Fills one {@link Field} from the column, or the part of a column, that its path names. */
final class ColumnReader {
  private final Field field;

  /** From a row to the value, which is null if anything on the way is. */
  private Function<Object, @Nullable Object> value = row -> row;

  private LogicalType type;

  /** Refuses a path that leads nowhere, and a type that the field's use cannot take. */
  ColumnReader(RowType input, Field field) {
    this.field = field;
    type = input;
    for (String rest = field.path; !rest.isEmpty(); ) {
      rest = descend(rest);
    }
    boolean number = type.is(LogicalTypeFamily.NUMERIC) || type.is(LogicalTypeRoot.BOOLEAN);
    if (field.isParsed() && !number) {
      throw wrongType(field.path, type, "a number or a BOOLEAN");
    }
    if (!number
        && !type.isAnyOf(
            LogicalTypeFamily.CHARACTER_STRING,
            LogicalTypeFamily.BINARY_STRING,
            LogicalTypeFamily.DATETIME)) {
      throw wrongType(field.path, type, "a single value, such as a STRING");
    }
  }

  static ColumnReader[] of(RowType input, List<Field> fields) {
    return fields.stream()
        .map(field -> new ColumnReader(input, field))
        .toArray(ColumnReader[]::new);
  }

  static Failure wrongType(String path, LogicalType type, String wanted) {
    return Failure.usage(
        "The column "
            + Text.quote(path)
            + " must be "
            + wanted
            + ", but is "
            + type.asSummaryString()
            + ". Convert it with CAST.");
  }

  static int position(RowType row, String column) {
    int position = row.getFieldIndex(column);
    if (position < 0) {
      String hint = Text.suggestion(column, row.getFieldNames());
      throw Failure.usage(
          "The table has no column "
              + Text.quote(column)
              + "."
              + (hint.isEmpty()
                  ? " It has: " + String.join(", ", row.getFieldNames()) + "."
                  : hint));
    }
    return position;
  }

  /** Takes the first step of a path, and returns the rest. A name may itself hold dots. */
  private String descend(String written) {
    if (type instanceof RowType row && row.getFieldIndex(written) >= 0) {
      return intoRow(row, written, "");
    }
    String path = Field.dotted(written);
    String[] steps = path.split("\\.", 2);
    String rest = steps.length == 1 ? "" : steps[1];
    if (type instanceof RowType row) {
      return intoRow(row, steps[0], rest);
    }
    if (type instanceof ArrayType array && steps[0].matches("\\d{1,9}")) {
      int index = Integer.parseInt(steps[0]);
      ArrayData.ElementGetter element = ArrayData.createElementGetter(array.getElementType());
      then(
          array.getElementType(),
          data ->
              index < ((ArrayData) data).size()
                  ? element.getElementOrNull((ArrayData) data, index)
                  : null);
      return rest;
    }
    if (type instanceof MapType map && map.getKeyType().is(LogicalTypeFamily.CHARACTER_STRING)) {
      boolean last = !map.getValueType().is(LogicalTypeFamily.CONSTRUCTED);
      StringData name = StringData.fromString(last ? written : steps[0]);
      ArrayData.ElementGetter element = ArrayData.createElementGetter(map.getValueType());
      then(map.getValueType(), data -> lookUp((MapData) data, name, element));
      return last ? "" : rest;
    }
    throw Failure.usage(
        "The column "
            + Text.quote(field.path)
            + " does not exist: "
            + type.asSummaryString()
            + " has no part "
            + Text.quote(steps[0])
            + ".");
  }

  private String intoRow(RowType row, String name, String rest) {
    int position = position(row, name);
    RowData.FieldGetter column =
        RowData.createFieldGetter(row.getTypeAt(position).copy(true), position);
    then(row.getTypeAt(position), data -> column.getFieldOrNull((RowData) data));
    return rest;
  }

  private void then(LogicalType reached, Function<Object, @Nullable Object> step) {
    Function<Object, @Nullable Object> before = value;
    value =
        row -> {
          Object outer = before.apply(row);
          return outer == null ? null : step.apply(outer);
        };
    type = reached;
  }

  private static @Nullable Object lookUp(
      MapData map, StringData name, ArrayData.ElementGetter element) {
    ArrayData names = map.keyArray();
    for (int i = 0; i < names.size(); i++) {
      if (!names.isNullAt(i) && names.getString(i).equals(name)) {
        return element.getElementOrNull(map.valueArray(), i);
      }
    }
    return null;
  }

  void read(RowData row) {
    Object read = value.apply(row);
    if (read == null) {
      field.set(Field.Kind.ABSENT);
      return;
    }
    switch (type.getTypeRoot()) {
      case DOUBLE -> field.setDouble((Double) read);
      case FLOAT -> field.setFloat((Float) read);
      case TINYINT, SMALLINT, INTEGER, BIGINT -> field.setLong(((Number) read).longValue());
      case DECIMAL -> field.setDecimal(((DecimalData) read).toBigDecimal());
      case BOOLEAN -> field.setBoolean((Boolean) read);
      case BINARY, VARBINARY -> field.setText(HexFormat.of().formatHex((byte[]) read));
      case DATE -> field.setText(LocalDate.ofEpochDay((Integer) read).toString());
      case TIME_WITHOUT_TIME_ZONE ->
          field.setText(LocalTime.ofNanoOfDay((Integer) read * 1_000_000L).toString());
      default -> field.setText(read.toString());
    }
  }

  /**
   * The value as a part of a key, or null. A string stays as it is, since Flink has partitioned by
   * it.
   */
  @Nullable String keyPart(RowData row) {
    Object read = value.apply(row);
    if (read == null || read instanceof StringData) {
      return read == null ? null : read.toString();
    }
    read(row);
    return Names.whole(field.text);
  }
}
