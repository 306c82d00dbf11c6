package io.github.flinksprt.flink.internal.order;

import io.github.flinksprt.flink.internal.KeyClock;
import io.github.flinksprt.flink.internal.States;
import io.github.flinksprt.flink.internal.engine.EventTime;
import io.github.flinksprt.flink.internal.engine.Host;
import io.github.flinksprt.flink.internal.engine.Row;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.state.ListState;

/**
 * Holds a key's rows until the watermark passes them.
 *
 * <p>While they are few they wait inside the key's clock, and cost no state access of their own.
 * Beyond that all of them move to a list, until it is empty again.
 *
 * <p>Appending to the list costs the same on every backend however many rows share a time.
 * Releasing reads the whole list, so a long one is read again only once an eighth of it is due: the
 * work per row stays constant, and a busy key's decisions wait for an eighth of the delay more.
 */
final class ReorderBuffer {
  private static final int SHORT = 64;

  /** So that rows stamped far ahead cannot hold back those that are on time. */
  private static final long LONGEST_PAUSE = 60_000;

  private final HeldRows held = new HeldRows();
  private final ListState<Row> waiting;

  ReorderBuffer(Host host) {
    waiting = host.state(States.waitingRows());
  }

  private static boolean inList(KeyClock clock) {
    return clock.oldestWaiting != EventTime.NEVER && clock.held.length == 0;
  }

  /** Returns whether the clock has changed. */
  boolean add(Row row, KeyClock clock) throws Exception {
    long oldest = Math.min(row.time, clock.oldestWaiting);
    boolean changed = oldest < clock.oldestWaiting || !inList(clock);

    if (inList(clock)) {
      waiting.add(row);
    } else if (!held.add(row, clock)) {
      waiting.addAll(held.take(EventTime.END, clock));
      waiting.add(row);
    }
    clock.oldestWaiting = oldest;
    return changed;
  }

  /** Removes the rows up to the watermark, and returns them in order. */
  List<Row> release(long watermark, KeyClock clock) throws Exception {
    if (clock.oldestWaiting > watermark || clock.oldestWaiting == EventTime.NEVER) {
      return List.of();
    }
    if (inList(clock)) {
      return releaseFromList(watermark, clock);
    }
    List<Row> due = held.take(watermark, clock);
    due.sort(Row.ORDER);
    return due;
  }

  private List<Row> releaseFromList(long watermark, KeyClock clock) throws Exception {
    List<Row> rows = new ArrayList<>();
    waiting.get().forEach(rows::add);
    rows.sort(Row.ORDER);
    int due = 0;
    while (due < rows.size() && rows.get(due).time <= watermark) {
      due++;
    }
    List<Row> rest = rows.subList(due, rows.size());
    waiting.update(rest);
    clock.oldestWaiting = rest.isEmpty() ? EventTime.NEVER : rest.get(0).time;
    clock.notBefore =
        rest.size() > SHORT
            ? Math.min(rest.get(rest.size() / 8).time, EventTime.after(watermark, LONGEST_PAUSE))
            : EventTime.NONE;
    return rows.subList(0, due);
  }
}
