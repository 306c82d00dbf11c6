package io.github.flinksprt.job.config;

import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.flink.internal.Monitor;
import java.io.Serializable;

/**
 * One monitor: its test, where its observations are in a record, and what the planner and the
 * report need to know of it.
 *
 * @param threshold where the evidence rejects or alarms; NaN if it never does
 * @param floor where the unboosted evidence stops for futility, or NaN
 */
public record MonitorConfig(
    Monitor monitor,
    Inputs inputs,
    Model model,
    double alpha,
    double beta,
    double threshold,
    double floor,
    boolean watches)
    implements Serializable {
  public String name() {
    return monitor.name();
  }

  public SequentialTest test() {
    return monitor.test();
  }
}
