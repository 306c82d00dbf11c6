package io.github.flinksprt.engine.spi;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.Anomaly;
import io.github.flinksprt.Evaluator;
import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.internal.EvaluatorInternals;
import io.github.flinksprt.internal.Extras;
import io.github.flinksprt.internal.Hashes;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A named test and the way in which its observations are prepared, as the engine runs it on every
 * key.
 *
 * @param stateName identifies its state
 * @param source says what its data is; evidence from another source is not continued
 * @param perUnit whether each unit counts once
 * @param window the milliseconds over which a unit's values are summed, or 0
 * @param periods null unless one number per period is tested
 * @param timed whether the times of rows come from the data, so that the test may read them
 * @param progressEvery the milliseconds between reports of progress, or 0
 */
public record Monitor(
    String name,
    String stateName,
    SequentialTest test,
    String source,
    boolean perUnit,
    long window,
    @Nullable Periods periods,
    boolean timed,
    long progressEvery)
    implements Named, Serializable {
  public Monitor {
    boolean trials = EvaluatorInternals.get().extras(test).trials();
    require(
        !trials || periods == null, "trials and every are two ways to add up records; keep one");
    require(
        !trials || !perUnit, "trials stands for many units, so it cannot be combined with unit");
    if (periods != null) {
      periods.requireSuits(test);
      require(!perUnit, "every and unit are two ways to prepare observations; keep one");
    }
  }

  public Extras extras() {
    return EvaluatorInternals.get().extras(test);
  }

  /** Whether it asks for an event at the end of each alarm. */
  public boolean recovers() {
    return EvaluatorInternals.get().recovers(test);
  }

  /** Whether it watches each value over its denominator. */
  public boolean watchesRate() {
    return test instanceof Anomaly && extras().per();
  }

  /** Whether it is an experiment in event time, which takes the rows of one time together. */
  public boolean groupsTies() {
    return timed && !test.arms().isEmpty();
  }

  /** The same monitor with another test. */
  public Monitor withTest(SequentialTest other) {
    return new Monitor(
        name, stateName, other, source, perUnit, window, periods, timed, progressEvery);
  }

  /**
   * Frozen: the text below is part of stored fingerprints. A new part counts only when it is set.
   */
  public Evaluator evaluator() {
    return Evaluator.of(
        test, source + "|" + perUnit + "|" + window + (periods == null ? "" : periods.signature()));
  }

  /** Identifies its state among those of a key. Frozen. */
  @Override
  public int stateId() {
    return (int) Hashes.mix(0, stateName);
  }

  /**
   * Identifies its readings. Frozen. Rows wait in checkpoints, so a position in the list of
   * monitors would come to mean another monitor after an upgrade.
   */
  @Override
  public int tag() {
    return tag(evaluator());
  }

  int tag(Evaluator evaluator) {
    return (int) Hashes.mix(evaluator.fingerprint(), stateName);
  }
}
