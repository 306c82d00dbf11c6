package io.github.flinksprt.flink.internal;

import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.engine.spi.Monitor;
import io.github.flinksprt.engine.spi.Row;
import java.util.List;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.BasicArrayTypeInfo;
import org.apache.flink.api.common.typeinfo.PrimitiveArrayTypeInfo;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.base.ListSerializer;
import org.apache.flink.api.common.typeutils.base.LongSerializer;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.api.java.tuple.Tuple4;

/** Declares every keyed state of the engine. Frozen: savepoints hold these names and types. */
public final class States {
  /** Starts the name of each monitor's {@link #units}. */
  public static final String UNITS = "sprt.units.";

  private States() {}

  /** The {@link PackedTests} of the key. */
  public static ValueStateDescriptor<double[]> tests() {
    return new ValueStateDescriptor<>("sprt.tests", new TestsSerializer());
  }

  /**
   * The key's alarms that have not ended, oldest first. Each has its monitor's state id and name,
   * its own id, and whether the monitor asked for its end when it was raised.
   */
  public static ValueStateDescriptor<List<Tuple4<Integer, String, String, Boolean>>> openAlarms() {
    return new ValueStateDescriptor<>(
        "sprt.open-alarms",
        Types.LIST(Types.TUPLE(Types.INT, Types.STRING, Types.STRING, Types.BOOLEAN)));
  }

  /** An experiment's run on the key: what its runner keeps, and the cells of its rule. */
  public static ValueStateDescriptor<Tuple2<long[], double[]>> experiment(
      ExperimentMonitor monitor) {
    return new ValueStateDescriptor<>(
        "sprt.experiment." + monitor.stateName(),
        Types.TUPLE(
            PrimitiveArrayTypeInfo.LONG_PRIMITIVE_ARRAY_TYPE_INFO,
            PrimitiveArrayTypeInfo.DOUBLE_PRIMITIVE_ARRAY_TYPE_INFO));
  }

  /** In the join, whose key is a unit: all that is known of it. */
  public static ValueStateDescriptor<byte[]> unitHistory() {
    return new ValueStateDescriptor<>(
        "sprt.unit", PrimitiveArrayTypeInfo.BYTE_PRIMITIVE_ARRAY_TYPE_INFO);
  }

  /** The same by unit, where an experiment's units are joined within its key. */
  public static MapStateDescriptor<String, byte[]> unitHistories(ExperimentMonitor monitor) {
    return new MapStateDescriptor<>(
        "sprt.histories." + monitor.stateName(),
        Types.STRING,
        PrimitiveArrayTypeInfo.BYTE_PRIMITIVE_ARRAY_TYPE_INFO);
  }

  public static ValueStateDescriptor<KeyClock> clock() {
    return new ValueStateDescriptor<>("sprt.clock", new KeyClockSerializer());
  }

  /** The reorder buffer, once it has outgrown the clock. */
  public static ListStateDescriptor<Row> waitingRows() {
    return new ListStateDescriptor<>("sprt.waiting", new RowSerializer());
  }

  /** By number, the pages to which the rows of that list move once they are sorted. */
  public static MapStateDescriptor<Long, List<Row>> sortedRows() {
    return new MapStateDescriptor<>(
        "sprt.sorted", LongSerializer.INSTANCE, new ListSerializer<>(new RowSerializer()));
  }

  /** The numbers and the times of those pages. */
  public static ValueStateDescriptor<long[]> sortedIndex() {
    return new ValueStateDescriptor<>(
        "sprt.sorted-index", PrimitiveArrayTypeInfo.LONG_PRIMITIVE_ARRAY_TYPE_INFO);
  }

  /** By a record's id, the time at which it was first seen. */
  public static MapStateDescriptor<String, Long> ids() {
    return new MapStateDescriptor<>("sprt.ids", Types.STRING, Types.LONG);
  }

  /** The period that a monitor with {@code every} has open. */
  public static ValueStateDescriptor<double[]> period(Monitor monitor) {
    return new ValueStateDescriptor<>(
        "sprt.period." + monitor.stateName(),
        PrimitiveArrayTypeInfo.DOUBLE_PRIMITIVE_ARRAY_TYPE_INFO);
  }

  /** The time from which a monitor with a duration for {@code progress-every} next reports. */
  public static ValueStateDescriptor<Long> progressDue(Monitor monitor) {
    return new ValueStateDescriptor<>("sprt.progress." + monitor.stateName(), Types.LONG);
  }

  /** By unit, its arm and the sum of its open window; NaN once it has been scored. */
  public static MapStateDescriptor<String, Tuple2<String, Double>> units(Monitor monitor) {
    return new MapStateDescriptor<>(
        UNITS + monitor.stateName(), Types.STRING, Types.TUPLE(Types.STRING, Types.DOUBLE));
  }

  /**
   * By unit with an open window, its covariate, the sum of its denominators, and then its split.
   * Only tests that read those keep it.
   */
  public static MapStateDescriptor<String, double[]> unitExtras(Monitor monitor) {
    return new MapStateDescriptor<>(
        "sprt.unit-extras." + monitor.stateName(),
        Types.STRING,
        PrimitiveArrayTypeInfo.DOUBLE_PRIMITIVE_ARRAY_TYPE_INFO);
  }

  /** By place in the queue of open windows, a page of units and the ends of their windows. */
  public static MapStateDescriptor<Long, Tuple2<String[], long[]>> windowPages(String queue) {
    return new MapStateDescriptor<>(
        "sprt.window-pages." + queue,
        Types.LONG,
        Types.TUPLE(
            BasicArrayTypeInfo.STRING_ARRAY_TYPE_INFO,
            PrimitiveArrayTypeInfo.LONG_PRIMITIVE_ARRAY_TYPE_INFO));
  }

  /**
   * The first place of that queue, the place after its last, the end of its first window, and how
   * many of its first page have closed.
   */
  public static ValueStateDescriptor<long[]> windowQueueEnds(String queue) {
    return new ValueStateDescriptor<>(
        "sprt.window-ends." + queue, PrimitiveArrayTypeInfo.LONG_PRIMITIVE_ARRAY_TYPE_INFO);
  }
}
