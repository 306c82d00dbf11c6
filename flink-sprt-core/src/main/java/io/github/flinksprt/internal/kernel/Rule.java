package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;

/** Turns the factors of a {@link Bet} into evidence, and says when to stop. */
public interface Rule {
  /** Takes the cells from {@code first} on for its own, and returns the index after them. */
  int place(int first);

  /** Writes its cells for the start of a run. */
  void start(double[] cells);

  /** Plays one observation, and returns {@code UNDECIDED} or the decision. */
  Result.Type step(double[] cells, Bet bet, Observation observation, long entropy);

  /** Adds the evidence. */
  void describe(double[] cells, Finding finding);
}
