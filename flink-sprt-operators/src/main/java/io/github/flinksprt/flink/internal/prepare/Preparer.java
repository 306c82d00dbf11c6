package io.github.flinksprt.flink.internal.prepare;

import io.github.flinksprt.flink.internal.engine.EventTime;
import io.github.flinksprt.flink.internal.engine.Reading;
import io.github.flinksprt.flink.internal.evaluate.TestRunner;
import java.io.IOException;

/** Turns one monitor's readings into the observations that its test takes, for the current key. */
abstract class Preparer {
  final TestRunner test;
  final int tag;

  Preparer(TestRunner test) {
    this.test = test;
    this.tag = test.tag();
  }

  /** Takes a usable reading. */
  abstract void accept(Reading reading, long time) throws Exception;

  /** Whether it holds readings back until some time has passed. */
  boolean keepsTime() {
    return false;
  }

  /**
   * When it next has an observation to give without a further reading, or {@link EventTime#NEVER}.
   */
  long nextClose() throws IOException {
    return EventTime.NEVER;
  }

  /**
   * Gives the observations that are due by {@code time}. Returns the time of the last, or {@link
   * EventTime#NONE}.
   */
  long closeUpTo(long time) throws Exception {
    return EventTime.NONE;
  }

  /** Forgets what it holds for the current key. */
  void clear() {}
}
