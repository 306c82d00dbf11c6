package io.github.flinksprt.monitors;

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

  /** The same monitor with its kind's {@link TestKind#sampler}. */
  public MonitorConfig forSampling() {
    return new MonitorConfig(monitor.withTest(kind.sampler(test())), inputs, kind, levels);
  }

  public Chart chart() {
    return kind.chart(levels);
  }
}
