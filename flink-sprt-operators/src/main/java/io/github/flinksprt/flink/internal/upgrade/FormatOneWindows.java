package io.github.flinksprt.flink.internal.upgrade;

import io.github.flinksprt.engine.spi.Host;
import io.github.flinksprt.engine.spi.Monitor;
import io.github.flinksprt.flink.internal.States;
import java.io.IOException;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.jspecify.annotations.Nullable;

/**
 * The {@link States#windowQueueEnds} of a monitor. Format 1 stored one window in each place of a
 * map of its own, and three ends: the first place, the place after the last, and the end of the
 * first window. Such a queue is moved to pages when it is read.
 */
public final class FormatOneWindows implements ValueState<long[]> {
  private static final int PAGE = 64;

  private final ValueState<long[]> ends;
  private final MapState<Long, Tuple2<String[], long[]>> pages;
  private final MapState<Long, Tuple2<String, Long>> singles;

  public FormatOneWindows(Monitor monitor, Host host) {
    ends = host.state(States.windowQueueEnds(monitor.stateName()));
    pages = host.state(States.windowPages(monitor.stateName()));
    // Frozen: the name and the types.
    singles =
        host.state(
            new MapStateDescriptor<Long, Tuple2<String, Long>>(
                "sprt.windows." + monitor.stateName(),
                Types.LONG,
                Types.TUPLE(Types.STRING, Types.LONG)));
  }

  @Override
  public long @Nullable [] value() throws IOException {
    long[] stored = ends.value();
    if (stored == null || stored.length > 3) {
      return stored;
    }
    try {
      long[] paged = {0, moveToPages(stored[0], stored[1]), stored[2], 0};
      ends.update(paged);
      return paged;
    } catch (Exception e) {
      throw new IOException("Cannot upgrade the open windows", e);
    }
  }

  /** Returns the number of pages. */
  private long moveToPages(long first, long afterLast) throws Exception {
    long count = 0;
    for (long from = first; from < afterLast; from += PAGE) {
      String[] units = new String[(int) Math.min(PAGE, afterLast - from)];
      long[] windowEnds = new long[units.length];
      for (int i = 0; i < units.length; i++) {
        Tuple2<String, Long> window = singles.get(from + i);
        units[i] = window.f0;
        windowEnds[i] = window.f1;
      }
      pages.put(count++, Tuple2.of(units, windowEnds));
    }
    singles.clear();
    return count;
  }

  @Override
  public void update(long[] value) throws IOException {
    ends.update(value);
  }

  @Override
  public void clear() {
    ends.clear();
  }
}
