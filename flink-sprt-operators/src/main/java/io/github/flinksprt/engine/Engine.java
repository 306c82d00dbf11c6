package io.github.flinksprt.engine;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.engine.spi.EngineSettings;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.engine.spi.Host;
import io.github.flinksprt.engine.spi.Monitor;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.engine.spi.Row;
import io.github.flinksprt.flink.internal.evaluate.CallCache;
import io.github.flinksprt.flink.internal.evaluate.TestStore;
import io.github.flinksprt.flink.internal.order.KeyTimeline;
import io.github.flinksprt.flink.internal.prepare.MonitorRouter;
import java.io.IOException;
import java.util.List;

/**
 * Runs any number of monitors on the rows of each key, through the stages order, prepare, test and
 * emit. It serves one thread, and the key that its {@link Host} names at each call.
 */
public final class Engine {
  private final TestStore store;
  private final CallCache cache = new CallCache();
  private final MonitorRouter monitors;
  private final KeyTimeline timeline;

  public Engine(EngineSettings settings, Host host) {
    require(
        settings.reorder()
            || (settings.monitors().stream().noneMatch(Monitor::groupsTies)
                && settings.experiments().stream().noneMatch(ExperimentMonitor::timed)),
        "an experiment in event time needs its rows reordered");
    store = new TestStore(host);
    monitors = new MonitorRouter(settings, host, store, cache);
    timeline = new KeyTimeline(settings, host, monitors);
  }

  /** Takes a row of usable readings, and returns those that are late for their monitors. */
  public List<Reading> accept(Row row) throws Exception {
    List<Reading> late = timeline.accept(row);
    flush();
    return late;
  }

  /**
   * Takes a lone reading without the cost of a row, if the engine does not {@linkplain #keepsTime
   * keep time}.
   */
  public void accept(Reading reading, long time) throws Exception {
    monitors.accept(reading, time);
    flush();
  }

  /** Whether any setting or monitor depends on the times of rows. */
  public boolean keepsTime() {
    return timeline.keepsTime();
  }

  public void onTimer(long time) throws Exception {
    onTimer(time, List.of());
  }

  /**
   * For a host that {@linkplain Host#ordersRows orders rows}: takes those that are due, in order,
   * and lets time pass.
   */
  public void onTimer(long time, List<Row> due) throws Exception {
    timeline.onTimer(time, due);
    flush();
  }

  private void flush() throws IOException {
    store.flush();
    cache.flush();
  }

  /** Whether the key has been tested past this time. */
  public boolean isLate(long time) throws IOException {
    return timeline.isLate(time);
  }
}
