package io.github.flinksprt;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class UpgradedWatchTest {
  /** The cells of {@code AlarmExplainer}, which come last and which state format 1 lacked. */
  private static final int ADDED_CELLS = 9;

  /**
   * Some keys are stored just short of the threshold, and cross it with a value that is no evidence
   * by itself.
   */
  @Test
  void anUpgradeDelaysNoAlarm() {
    Evaluator evaluator = Evaluator.of(Conformal.drift().falseAlarmEvery(100));
    Random random = new Random(1);
    int alarms = 0;
    for (int key = 0; key < 30_000; key++) {
      TestState state = evaluator.start(key);
      for (int n = 0; n < 30; n++) {
        TestState upgraded = state.copy();
        upgraded.cells = Arrays.copyOf(state.cells, state.cells.length - ADDED_CELLS);
        Observation observation = new Observation().value(Math.rint(10 * random.nextGaussian()));
        boolean alarm = evaluator.observe(state, observation);
        assertThat(evaluator.observe(upgraded, observation) || !alarm).isTrue();
        alarms += alarm ? 1 : 0;
      }
    }
    assertThat(alarms).isGreaterThan(1000);
  }
}
