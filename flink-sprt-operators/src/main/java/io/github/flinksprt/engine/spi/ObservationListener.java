package io.github.flinksprt.engine.spi;

import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.UnitParts;
import java.io.Serializable;

/**
 * Is told of each observation that reaches a test, in order. A report draws its charts from them.
 */
public interface ObservationListener extends Serializable {
  /** {@code seed} is that of the test's state, so that the test can be played again. */
  void observed(String monitor, String key, long time, Observation observation, long seed);

  /** A row has come for a whole experiment, before its verdict or after. Only the job tells. */
  default void reached(String monitor, String key, long time, UnitParts parts) {}
}
