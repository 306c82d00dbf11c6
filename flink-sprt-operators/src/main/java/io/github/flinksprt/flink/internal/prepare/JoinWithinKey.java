package io.github.flinksprt.flink.internal.prepare;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.engine.spi.Counters;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.engine.spi.Host;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.flink.internal.States;
import io.github.flinksprt.flink.internal.evaluate.CallCache;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.flink.api.common.state.MapState;

/**
 * Joins the records of the current key by unit, for a host that has no shuffle by unit. It gives
 * the rows that the join would give this experiment. Its units stay until the experiment ends.
 */
final class JoinWithinKey {
  /** A unit's history holds no other experiment. */
  private static final String EXPERIMENT = "";

  private final MapState<String, byte[]> units;
  private final UnitHistory history;
  private final long[] windows;

  /** By length of window. */
  private final WindowQueue[] queues;

  JoinWithinKey(
      ExperimentMonitor monitor,
      Host host,
      Counters counters,
      CallCache cache,
      Consumer<Reading> out) {
    units = host.state(States.unitHistories(monitor));
    windows = monitor.plan().windows();
    queues =
        Arrays.stream(windows)
            .mapToObj(window -> new WindowQueue(monitor.stateName() + "." + window, host, cache))
            .toArray(WindowQueue[]::new);
    history =
        new UnitHistory(
            monitor,
            counters,
            (experiment, reading, time) -> {
              for (int i = 0;
                  i < queues.length && requireNonNull(reading.parts()).isExposure();
                  i++) {
                queues[i].add(requireNonNull(reading.unit()), EventTime.after(time, windows[i]));
              }
              out.accept(reading);
            });
  }

  /** Takes all the readings of one time. */
  void accept(List<Reading> readings, long time) throws Exception {
    Map<String, List<Reading>> byUnit = new LinkedHashMap<>();
    readings.forEach(
        reading ->
            byUnit
                .computeIfAbsent(requireNonNull(reading.unit()), any -> new ArrayList<>())
                .add(reading));
    for (Map.Entry<String, List<Reading>> unit : byUnit.entrySet()) {
      load(unit.getKey(), time);
      unit.getValue().sort(history.tieOrder());
      for (Reading reading : unit.getValue()) {
        if (reading.arm() != null) {
          history.assign(EXPERIMENT, reading, time);
        }
      }
      unit.getValue().forEach(reading -> history.add(requireNonNull(reading.parts()), time));
      store(unit.getKey());
    }
  }

  private void load(String unit, long time) throws Exception {
    history.load(unit, units.get(unit));
    history.advanceTo(time);
  }

  private void store(String unit) throws Exception {
    byte[] bytes = history.store();
    if (bytes == null) {
      units.remove(unit);
    } else {
      units.put(unit, bytes);
    }
  }

  long nextDue() throws IOException {
    long next = EventTime.NEVER;
    for (WindowQueue queue : queues) {
      next = Math.min(next, queue.nextEnd());
    }
    return next;
  }

  /** Closes the windows that end by this time, at which the first of them ends. */
  void close(long time) throws Exception {
    for (WindowQueue queue : queues) {
      while (queue.nextEnd() <= time) {
        String unit = queue.take();
        load(unit, time);
        store(unit);
      }
    }
  }

  /** At the end of the input, counts the units whose longest window is open. */
  void cutShort() throws Exception {
    WindowQueue longest = queues[queues.length - 1];
    while (longest.nextEnd() != EventTime.NEVER) {
      String unit = longest.take();
      history.load(unit, units.get(unit));
      history.cutShort();
    }
    clear();
  }

  void clear() throws IOException {
    units.clear();
    for (WindowQueue queue : queues) {
      queue.clear();
    }
  }
}
