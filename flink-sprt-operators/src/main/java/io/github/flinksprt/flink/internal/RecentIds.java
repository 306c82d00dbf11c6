package io.github.flinksprt.flink.internal;

import java.util.Iterator;
import java.util.Map;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;

/** The ids that a key has had within the horizon. It holds at most two horizons' worth. */
final class RecentIds {
  private final long horizon;
  private final MapState<String, Long> firstSeen;

  RecentIds(long horizon, RuntimeContext runtime) {
    this.horizon = horizon;
    firstSeen = runtime.getMapState(new MapStateDescriptor<>("sprt.ids", Types.STRING, Types.LONG));
  }

  boolean contains(Row row) throws Exception {
    Long time = row.id == null ? null : firstSeen.get(row.id);
    return time != null && row.time <= KeyedTests.after(time, horizon);
  }

  void add(Row row, KeyClock clock) throws Exception {
    if (clock.now > KeyedTests.after(clock.lastSweep, horizon)) {
      clock.lastSweep = clock.now;
      for (Iterator<Map.Entry<String, Long>> ids = firstSeen.iterator(); ids.hasNext(); ) {
        if (clock.now > KeyedTests.after(ids.next().getValue(), horizon)) {
          ids.remove();
        }
      }
    }
    if (row.id != null) {
      firstSeen.put(row.id, row.time);
    }
  }

  void clear() {
    firstSeen.clear();
  }
}
