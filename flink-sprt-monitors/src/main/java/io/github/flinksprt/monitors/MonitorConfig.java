package io.github.flinksprt.monitors;

import io.github.flinksprt.Configurable;
import io.github.flinksprt.Population;
import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.flink.internal.engine.Monitor;
import io.github.flinksprt.monitors.kinds.Chart;
import io.github.flinksprt.monitors.kinds.ErrorLevels;
import io.github.flinksprt.monitors.kinds.Inputs;
import io.github.flinksprt.monitors.kinds.TestKind;
import java.io.Serializable;

/**
 * One monitor of a config: what the engine runs, the fields that it reads, and its kind of test.
 */
public record MonitorConfig(Monitor monitor, Inputs inputs, TestKind kind, ErrorLevels levels)
    implements Serializable {
  public String name() {
    return monitor.name();
  }

  public SequentialTest test() {
    return monitor.test();
  }

  /** The same monitor, but one that begins a new run after each decision where its test can. */
  public MonitorConfig restarting() {
    return test() instanceof Configurable<?> test && !(test instanceof Population)
        ? new MonitorConfig(monitor.withTest(test.restartAfterDecision()), inputs, kind, levels)
        : this;
  }

  public Chart chart() {
    return kind.chart(levels);
  }
}
