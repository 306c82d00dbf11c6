package io.github.flinksprt.flink.internal.engine;

import io.github.flinksprt.Evaluator;
import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.internal.Hashes;
import java.io.Serializable;

/**
 * A named test and the way in which its observations are prepared, as the engine runs it on every
 * key.
 *
 * @param stateName identifies its state
 * @param source says what its data is; evidence from another source is not continued
 * @param perUnit whether each unit counts once
 * @param window the milliseconds over which a unit's values are summed, or 0
 */
public record Monitor(
    String name, String stateName, SequentialTest test, String source, boolean perUnit, long window)
    implements Serializable {
  /**
   * Frozen: the text below is part of stored fingerprints. A new part counts only when it is set.
   */
  public Evaluator evaluator() {
    return Evaluator.of(test, source + "|" + perUnit + "|" + window);
  }

  /** Identifies its state among those of a key. Frozen. */
  public int stateId() {
    return (int) Hashes.mix(0, stateName);
  }

  /**
   * Identifies its readings. Frozen. Rows wait in checkpoints, so a position in the list of
   * monitors would come to mean another monitor after an upgrade.
   */
  public int tag() {
    return tag(evaluator());
  }

  /** The same from its {@link #evaluator}, for a caller that has built one. */
  public int tag(Evaluator evaluator) {
    return (int) Hashes.mix(evaluator.fingerprint(), stateName);
  }
}
