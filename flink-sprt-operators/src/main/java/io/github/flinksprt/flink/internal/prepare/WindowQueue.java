package io.github.flinksprt.flink.internal.prepare;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.engine.spi.Host;
import io.github.flinksprt.engine.spi.Monitor;
import io.github.flinksprt.flink.internal.States;
import io.github.flinksprt.flink.internal.evaluate.CallCache;
import io.github.flinksprt.flink.internal.upgrade.FormatOneWindows;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.java.tuple.Tuple2;
import org.jspecify.annotations.Nullable;

/**
 * The current key's open windows, oldest first. They have one length and open in order of time, so
 * they end in this order too.
 *
 * <p>Those that open during one record or timer are stored together as a page, which is written
 * once and read once for each timer that closes some of them.
 */
final class WindowQueue {
  private static final int PAGE = 64;

  // Frozen: the places in the array of the queue's ends.
  private static final int HEAD = 0;
  private static final int TAIL = 1;
  private static final int HEAD_END = 2;
  private static final int TAKEN_OF_HEAD = 3;

  private final CallCache cache;
  private final ValueState<long[]> ends;
  private final MapState<Long, Tuple2<String[], long[]>> pages;

  /** The page that is being filled. It will be stored at the tail. */
  private final List<String> newUnits = new ArrayList<>();

  private final long[] newEnds = new long[PAGE];

  private @Nullable Tuple2<String[], long[]> head;
  private long headReadIn;

  WindowQueue(Monitor monitor, Host host, CallCache cache) {
    this(monitor.stateName(), new FormatOneWindows(monitor, host), host, cache);
  }

  WindowQueue(String name, Host host, CallCache cache) {
    this(name, host.state(States.windowQueueEnds(name)), host, cache);
  }

  private WindowQueue(String name, ValueState<long[]> ends, Host host, CallCache cache) {
    this.cache = cache;
    this.ends = cache.cached(ends);
    pages = host.state(States.windowPages(name));
  }

  /** When the oldest window ends, or {@link EventTime#NEVER}. */
  long nextEnd() throws IOException {
    long[] places = ends.value();
    return places == null ? EventTime.NEVER : places[HEAD_END];
  }

  void add(String unit, long end) throws Exception {
    if (ends.value() == null) {
      ends.update(new long[] {0, 0, end, 0});
    }
    if (newUnits.isEmpty()) {
      cache.beforeNextKey(this::storeNewPage);
    }
    newEnds[newUnits.size()] = end;
    newUnits.add(unit);
    if (newUnits.size() == PAGE) {
      storeNewPage();
    }
  }

  private void storeNewPage() {
    try {
      if (!newUnits.isEmpty()) {
        long[] places = ends.value();
        pages.put(
            places[TAIL]++,
            Tuple2.of(newUnits.toArray(String[]::new), Arrays.copyOf(newEnds, newUnits.size())));
        ends.update(places);
        newUnits.clear();
      }
    } catch (Exception e) {
      throw new IllegalStateException("Cannot store the open windows", e);
    }
  }

  /** Removes the oldest window, which must exist, and returns its unit. */
  String take() throws Exception {
    long[] places = requireNonNull(ends.value());
    String[] units = head(places).f0;
    String unit = units[(int) places[TAKEN_OF_HEAD]++];
    if (places[TAKEN_OF_HEAD] == units.length) {
      pages.remove(places[HEAD]++);
      places[TAKEN_OF_HEAD] = 0;
      head = null;
    }
    if (places[HEAD] == places[TAIL] && newUnits.isEmpty()) {
      ends.clear();
    } else {
      places[HEAD_END] = head(places).f1[(int) places[TAKEN_OF_HEAD]];
      ends.update(places);
    }
    return unit;
  }

  private Tuple2<String[], long[]> head(long[] places) throws Exception {
    if (places[HEAD] == places[TAIL]) {
      storeNewPage();
    }
    if (head == null || headReadIn != cache.call()) {
      head = pages.get(places[HEAD]);
      headReadIn = cache.call();
    }
    return head;
  }

  void clear() throws IOException {
    newUnits.clear();
    head = null;
    if (ends.value() != null) {
      pages.clear();
      ends.clear();
    }
  }
}
