package io.github.flinksprt.monitors.kinds;

import io.github.flinksprt.Configurable;
import io.github.flinksprt.Population;
import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.monitors.assumptions.Assumption;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One value of the setting {@code test}, with all that is particular to it: its settings, the
 * fields that it reads, its simulated data, its chart and its assumptions. An instance belongs to
 * one monitor, whose settings its constructor reads.
 */
public interface TestKind extends Serializable {
  /** The test, without the settings that all kinds share. */
  SequentialTest test();

  /** Where each number of an observation comes from. */
  Map<Inputs.Role, Inputs.Source> numbers();

  /** The field that holds each record's split, or null. */
  default @Nullable String splitField() {
    return null;
  }

  /**
   * A test that takes all that this monitor could, and never stops. {@code check} samples the data
   * through it.
   */
  default SequentialTest sampler(SequentialTest configured) {
    return configured instanceof Configurable<?> test && !(test instanceof Population)
        ? test.restartAfterDecision()
        : configured;
  }

  /** The milliseconds over which a unit's values are summed, or 0. */
  default long window() {
    return 0;
  }

  /**
   * The data that {@code simulate} can draw for it.
   *
   * @param baseline the control's rate in an experiment, or NaN
   * @throws IllegalArgumentException with the reason, if there is none
   */
  Scenarios scenarios(ErrorLevels levels, double baseline);

  /** About how many times as long as that of an SPRT a simulated observation takes. */
  default int simulatedCost() {
    return 1;
  }

  /** Whether its method {@code boosted} differs from {@code unboosted}. */
  default boolean boosts() {
    return true;
  }

  /** Whether a rare value that is large enough can mislead it, for want of a cap. */
  default boolean needsLightTail() {
    return false;
  }

  /** A sentence for each of its settings that is valid, but less safe than it looks. */
  default List<String> doubts() {
    return List.of();
  }

  Chart chart(ErrorLevels levels);

  /** What {@code check} holds a file against. */
  List<Assumption> assumptions(ErrorLevels levels);
}
