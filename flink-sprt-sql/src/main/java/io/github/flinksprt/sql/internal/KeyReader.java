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
import org.apache.flink.table.types.logical.RowType;
import org.jspecify.annotations.Nullable;

/**
 * Writes a row's {@code PARTITION BY} columns as the key of its events, as a config's {@code key}
 * would.
 */
final class KeyReader {

  private final List<String> names;
  private final int[] positions;
  private final ColumnReader[] columns;

  /** Refuses a column that holds no single value. */
  KeyReader(RowType input, List<String> names) {

    this.names = names;
    positions = names.stream().mapToInt(input::getFieldIndex).toArray();
    Fields fields = new Fields(ParseOptions.DEFAULT, false, new HashMap<>(), notice -> {});
    columns = ColumnReader.of(input, names.stream().map(fields::wantText).toList());
  }

  /** Why the row has no key, or null. */
  @Nullable String problem(RowData row) {
    for (int i = 0; i < positions.length; i++) {
      if (row.isNullAt(positions[i])) {
        return "the record has no key in " + Text.quote(names.get(i));
      }
    }
    return null;
  }

  String key(RowData row) {
    return Names.key(
        Arrays.stream(columns).map(column -> requireNonNullElse(column.keyPart(row), "")).toList());
  }
}
