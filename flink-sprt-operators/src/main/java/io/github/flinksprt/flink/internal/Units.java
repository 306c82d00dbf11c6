package io.github.flinksprt.flink.internal;

import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Observation;
import java.io.IOException;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.PrimitiveArrayTypeInfo;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;

/**
 * The units that one monitor has met under the current key: one entry each, and a second while its
 * window is open. Windows open in order of time and have one length, so they wait in a queue.
 */
final class Units {
  private static final int HEAD = 0;
  private static final int TAIL = 1;
  private static final int HEAD_END = 2;

  private final long window;
  private final Evaluator evaluator;
  private final Counts counts;
  private final Observation scratch = new Observation();

  /** By unit, its arm and the sum of its open window; NaN once it has been scored. */
  private final MapState<String, Tuple2<String, Double>> units;

  /** By place in the queue, the unit and the end of its window. */
  private final MapState<Long, Tuple2<String, Long>> queue;

  private final ValueState<long[]> ends;

  Units(Monitor monitor, Evaluator evaluator, Counts counts, RuntimeContext runtime) {
    this.window = monitor.window();
    this.evaluator = evaluator;
    this.counts = counts;
    String name = monitor.stateName();
    units =
        runtime.getMapState(
            new MapStateDescriptor<>(
                "sprt.units." + name, Types.STRING, Types.TUPLE(Types.STRING, Types.DOUBLE)));
    queue =
        runtime.getMapState(
            new MapStateDescriptor<>(
                "sprt.windows." + name, Types.LONG, Types.TUPLE(Types.STRING, Types.LONG)));
    ends =
        runtime.getState(
            new ValueStateDescriptor<>(
                "sprt.window-ends." + name, PrimitiveArrayTypeInfo.LONG_PRIMITIVE_ARRAY_TYPE_INFO));
  }

  /** Takes a unit's record, and tells whether it is to be scored now. */
  boolean admit(String unit, Observation observation, long time) throws Exception {
    String arm = observation.arm();
    Tuple2<String, Double> known = units.get(unit);
    if (known == null) {
      if (window == 0) {
        units.put(unit, Tuple2.of(arm == null ? "" : arm, Double.NaN));
        return true;
      } else if (arm == null) {
        counts.add(Count.UNEXPOSED);
      } else {
        units.put(unit, Tuple2.of(arm, observation.value()));
        enqueue(unit, KeyedTests.after(time, window));
      }
      return false;
    }
    if (arm != null && !arm.equals(known.f0)) {
      counts.add(Count.ARM_CONFLICTS);
    }
    double sum = known.f1 + observation.value();
    if (known.f1.isNaN()) {
      counts.add(Count.UNIT_REPEATS);
    } else if (evaluator.problem(scratch.arm(known.f0).value(sum)) == null) {
      // Otherwise the sum stays: to a test of 0/1 values, a unit that converts twice has converted.
      units.put(unit, Tuple2.of(known.f0, sum));
    }
    return false;
  }

  private void enqueue(String unit, long end) throws Exception {
    long[] places = ends.value();
    if (places == null) {
      places = new long[] {0, 0, end};
    }
    queue.put(places[TAIL]++, Tuple2.of(unit, end));
    ends.update(places);
  }

  long nextClose() throws IOException {
    long[] places = window == 0 ? null : ends.value();
    return places == null ? KeyedTests.NEVER : places[HEAD_END];
  }

  /**
   * Closes the oldest window, and returns its sum in an observation that is valid until the next
   * call.
   */
  Observation closeOldest() throws Exception {
    long[] places = ends.value();
    String unit = queue.get(places[HEAD]).f0;
    queue.remove(places[HEAD]++);
    if (places[HEAD] == places[TAIL]) {
      ends.clear();
    } else {
      places[HEAD_END] = queue.get(places[HEAD]).f1;
      ends.update(places);
    }
    Tuple2<String, Double> closed = units.get(unit);
    units.put(unit, Tuple2.of(closed.f0, Double.NaN));
    return scratch.arm(closed.f0).value(closed.f1);
  }

  void clear() {
    units.clear();
    queue.clear();
    ends.clear();
  }
}
