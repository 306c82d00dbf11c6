package io.github.flinksprt.sql;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.sql.internal.CallPlanner;
import io.github.flinksprt.sql.internal.MonitoredTable;
import io.github.flinksprt.sql.internal.PlannedCall;
import org.apache.flink.table.api.dataview.MapView;
import org.apache.flink.table.catalog.DataTypeFactory;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.functions.FunctionContext;
import org.apache.flink.table.functions.ProcessTableFunction;
import org.apache.flink.table.functions.SpecializedFunction;
import org.apache.flink.table.functions.SpecializedFunction.SpecializedContext;
import org.apache.flink.table.functions.UserDefinedFunction;
import org.apache.flink.table.types.inference.TypeInference;
import org.jspecify.annotations.Nullable;

/**
 * Runs one monitor on each partition of an append-only table, and returns its events as rows.
 *
 * <pre>{@code
 * CREATE TEMPORARY FUNCTION sequential_test AS 'io.github.flinksprt.sql.SequentialTestFunction';
 * SELECT sensor, `type`, n FROM sequential_test(
 *   input => TABLE readings PARTITION BY sensor,
 *   monitor => '{name: bias, value: reading, test: gaussian, h0: 0, h1: 0.5, sd: 1}',
 *   on_time => DESCRIPTOR(ts));
 * }</pre>
 *
 * <p>{@code monitor} is one monitor in the config's YAML, with columns for fields. The manual's
 * page on SQL has the {@code options} and the columns of the result. The methods are for Flink to
 * call.
 */
public final class SequentialTestFunction extends ProcessTableFunction<RowData>
    implements SpecializedFunction {
  private static final long serialVersionUID = 1;

  /** Null until the planner has specialized the function for one call. */
  private final @Nullable PlannedCall call;

  private transient MonitoredTable table;

  public SequentialTestFunction() {
    this(null);
  }

  private SequentialTestFunction(@Nullable PlannedCall call) {
    this.call = call;
  }

  @Override
  public TypeInference getTypeInference(DataTypeFactory types) {
    return CallPlanner.signature(call);
  }

  @Override
  public UserDefinedFunction specialize(SpecializedContext context) {
    return new SequentialTestFunction(CallPlanner.plan(context));
  }

  @Override
  public void open(FunctionContext context) {
    table = new MonitoredTable(requireNonNull(call), context, this::collect);
  }

  @Override
  public void close() {
    // Flink also closes a function that it could not open.
    if (table != null) {
      table.close();
    }
  }

  public void eval(
      Context context,
      MapView<String, byte[]> values,
      MapView<String, byte[]> entries,
      MapView<Long, byte[]> waiting,
      RowData input,
      @Nullable StringData monitor,
      @Nullable StringData options)
      throws Exception {
    table.enter(context, values, entries, waiting);
    table.accept(input);
  }

  public void onTimer(
      OnTimerContext context,
      MapView<String, byte[]> values,
      MapView<String, byte[]> entries,
      MapView<Long, byte[]> waiting)
      throws Exception {
    table.enter(context, values, entries, waiting);
    table.onTimer();
  }
}
