package io.github.flinksprt.monitors.kinds;

import java.io.Serializable;

/** The error levels that a monitor asks for. Those that are not set are NaN, apart from alpha. */
public record ErrorLevels(double alpha, double beta, double futilityAt, double falseAlarmEvery)
    implements Serializable {
  /** Whether the monitor watches for ever, and alarms where others reject. */
  public boolean watches() {
    return !Double.isNaN(falseAlarmEvery);
  }

  /** The power of the fixed-sample test that a simulation is compared with. */
  public double power() {
    return Double.isNaN(beta) ? 0.8 : 1 - beta;
  }
}
