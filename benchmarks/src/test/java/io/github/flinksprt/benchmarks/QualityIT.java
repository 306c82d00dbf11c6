package io.github.flinksprt.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/**
 * The long simulations, at a fraction of their runs. Those of experiments have their short form in
 * the core's tests.
 */
class QualityIT {
  @Test
  void agreesWithThePaper() {
    assertThat(new Paper(0.2).findings.misses()).isEmpty();
  }

  @Test
  void monitorsMeetTheirTargets() {
    assertThat(MonitoringStudy.measure(0.1).misses()).isEmpty();
  }

  @Test
  void anomalyIsCalibrated() {
    assertThat(AnomalyStudy.measure(0.1).misses()).isEmpty();
  }
}
