package io.github.flinksprt.sql.internal;

import static java.util.Objects.requireNonNullElse;

import io.github.flinksprt.monitors.fields.Fields;
import io.github.flinksprt.monitors.fields.Names;
import io.github.flinksprt.monitors.fields.ParseOptions;
import io.github.flinksprt.monitors.text.Text;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.data.binary.BinaryStringData;
import org.apache.flink.table.types.logical.LogicalTypeFamily;
import org.apache.flink.table.types.logical.RowType;
import org.jspecify.annotations.Nullable;

/**
 * Writes a row's {@code PARTITION BY} columns as the key of its events, as a config's {@code key}
 * would.
 */
final class KeyReader {

  private final List<String> names;
  private final int[] positions;
  private final boolean[] isText;
  private final ColumnReader[] columns;

  /** Refuses a column that holds no single value. */
  KeyReader(RowType input, List<String> names) {

    this.names = names;
    positions = names.stream().mapToInt(input::getFieldIndex).toArray();
    isText = new boolean[positions.length];
    for (int i = 0; i < positions.length; i++) {
      isText[i] = input.getTypeAt(positions[i]).is(LogicalTypeFamily.CHARACTER_STRING);
    }
    Fields fields = new Fields(ParseOptions.DEFAULT, false, new HashMap<>(), notice -> {});
    columns = ColumnReader.of(input, names.stream().map(fields::wantText).toList());
  }

  /** Why the row has no key, or null. */
  @Nullable String problem(RowData row) {
    for (int i = 0; i < positions.length; i++) {
      if (row.isNullAt(positions[i]) || (isText[i] && isBlank(row.getString(positions[i])))) {
        return "the record has no key in " + Text.quote(names.get(i));
      }
    }
    return null;
  }

  /** Most keys are told by their first byte, without being decoded. */
  private static boolean isBlank(StringData text) {
    BinaryStringData bytes = (BinaryStringData) text;
    return (bytes.getSizeInBytes() == 0 || bytes.byteAt(0) <= ' ') && text.toString().isBlank();
  }

  String key(RowData row) {
    return Names.key(
        Arrays.stream(columns).map(column -> requireNonNullElse(column.keyPart(row), "")).toList());
  }
}
