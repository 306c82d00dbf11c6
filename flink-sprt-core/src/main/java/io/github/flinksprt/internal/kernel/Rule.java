package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;

/** Turns the factors of a {@link Bet} into evidence, and says when to stop. */
public interface Rule {
  /** Reserves its cells, starting at index {@code first}, and returns the index after the last. */
  int place(int first);

  /** Writes its cells for the start of a run. */
  void start(double[] cells);

  /** Plays one observation, and returns {@code UNDECIDED} or the decision. */
  Result.Type step(double[] cells, Bet bet, Observation observation, long entropy);

  /**
   * The factor of the last step with its boost, where the rule keeps it for an {@link
   * AlarmExplainer}.
   */
  default double lastFactor() {
    return Double.NaN;
  }

  /** Adds the evidence. */
  void describe(double[] cells, ResultFields fields);
}
