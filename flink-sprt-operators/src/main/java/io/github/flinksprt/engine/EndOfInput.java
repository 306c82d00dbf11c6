package io.github.flinksprt.engine;

import org.apache.flink.api.common.accumulators.Accumulator;
import org.apache.flink.api.common.accumulators.LongMaximum;
import org.apache.flink.api.common.functions.RuntimeContext;

/**
 * Hands the event time at which a reader's bounded input ends to the operators in its task. The
 * latest time that they have seen may be that of a fast clock.
 */
public final class EndOfInput {
  private static final String ACCUMULATOR = "sprt.endOfInput";

  private EndOfInput() {}

  public static void set(RuntimeContext task, long time) {
    if (task.getAccumulator(ACCUMULATOR) == null) {
      task.addAccumulator(ACCUMULATOR, new LongMaximum(time));
    }
  }

  /** Returns {@code otherwise} if the task has no such reader. */
  static long in(RuntimeContext task, long otherwise) {
    Accumulator<Long, Long> end = task.getAccumulator(ACCUMULATOR);
    return end == null ? otherwise : end.getLocalValue();
  }
}
