package io.github.flinksprt.job.simulate;

import io.github.flinksprt.Configurable;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.kinds.Scenarios;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * All that was simulated for one monitor.
 *
 * @param scenarios null if no data could be drawn; the notes then say why
 */
record SimulationResult(
    MonitorConfig monitor,
    @Nullable Scenarios scenarios,
    int runs,
    long horizon,
    List<MethodSummary> outcomes,
    List<String> notes) {
  /** A test that has no method to choose is not boosted, whatever its default is called. */
  String methodName(MethodSummary outcome) {
    return monitor.test() instanceof Configurable<?>
        ? outcome.method().name().toLowerCase(Locale.ROOT)
        : "calibrated";
  }

  /** NaN where there is no such test to compare with. */
  double fixedSize() {
    return scenarios == null || monitor.levels().watches()
        ? Double.NaN
        : Math.ceil(scenarios.fixedSize());
  }
}
