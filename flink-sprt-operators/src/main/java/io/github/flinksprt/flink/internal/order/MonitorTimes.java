package io.github.flinksprt.flink.internal.order;

import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.engine.spi.Monitor;
import io.github.flinksprt.engine.spi.Named;
import io.github.flinksprt.flink.internal.KeyClock;
import java.util.List;

/**
 * Reads and writes how far each monitor has tested a key, in its {@link KeyClock}. A lone monitor
 * has tested as far as the key, and stores nothing more.
 */
final class MonitorTimes {
  private final int[] ids;
  private final boolean[] periodic;

  MonitorTimes(List<Named> monitors) {
    ids = monitors.stream().mapToInt(Named::stateId).toArray();
    periodic = new boolean[ids.length];
    for (int i = 0; i < ids.length; i++) {
      periodic[i] = monitors.get(i) instanceof Monitor monitor && monitor.periods() != null;
    }
  }

  /** The time before which a reading is late for the monitor at this place in the config. */
  long of(int monitor, KeyClock clock) {
    long[] stored = clock.monitors;
    if (stored.length == 0) {
      return periodic[monitor] ? clock.periodsClosed : clock.now;
    }
    for (int tried = 0, at = 2 * monitor; tried < stored.length; tried += 2, at += 2) {
      if (stored[at % stored.length] == ids[monitor]) {
        return stored[at % stored.length + 1];
      }
    }
    return EventTime.NONE;
  }

  /** Gives each of today's monitors its place. It must precede the testing of anything. */
  void arrange(KeyClock clock) {
    boolean fits = clock.monitors.length == (ids.length == 1 ? 0 : 2 * ids.length);
    for (int i = 0; fits && 2 * i < clock.monitors.length; i++) {
      fits = clock.monitors[2 * i] == ids[i];
    }
    if (!fits) {
      long[] arranged = ids.length == 1 ? KeyClock.NO_MONITORS : new long[2 * ids.length];
      for (int i = 0; 2 * i < arranged.length; i++) {
        arranged[2 * i] = ids[i];
        arranged[2 * i + 1] = of(i, clock);
      }
      clock.monitors = arranged;
    }
  }

  /** Raises each monitor's time to the one at its place. */
  static void raise(long[] times, KeyClock clock) {
    for (int i = 0; 2 * i < clock.monitors.length; i++) {
      clock.monitors[2 * i + 1] = Math.max(clock.monitors[2 * i + 1], times[i]);
    }
  }
}
