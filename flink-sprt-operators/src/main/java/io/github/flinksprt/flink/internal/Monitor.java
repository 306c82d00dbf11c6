package io.github.flinksprt.flink.internal;

import io.github.flinksprt.Evaluator;
import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.internal.Hashes;
import java.io.Serializable;

/**
 * One test, as the operator needs to know it.
 *
 * @param stateName identifies its state
 * @param source says what its data is; evidence from another source is not continued
 * @param perUnit whether each unit counts once
 * @param window the milliseconds over which a unit's values are summed, or 0
 */
public record Monitor(
    String name, String stateName, SequentialTest test, String source, boolean perUnit, long window)
    implements Serializable {
  public Evaluator evaluator() {
    return Evaluator.of(test, source + "|" + perUnit + "|" + window);
  }

  /** Marks its state among those of a key. */
  public int stateId() {
    return (int) Hashes.mix(0, stateName);
  }

  /**
   * Marks its readings. Rows wait in checkpoints, so a position in the list of monitors would come
   * to mean another monitor after an upgrade.
   */
  public int tag() {
    return tag(evaluator());
  }

  /** The same from its {@link #evaluator}, for a caller that has built one. */
  int tag(Evaluator evaluator) {
    return (int) Hashes.mix(evaluator.fingerprint(), stateName);
  }
}
