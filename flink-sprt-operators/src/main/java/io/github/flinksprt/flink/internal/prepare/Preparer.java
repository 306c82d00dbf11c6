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

  /**
   * Reads the key's test. If its settings have changed, it forgets what it held, and returns true.
   */
  final boolean load(long time) throws IOException {
    boolean changed = test.load(time);
    if (changed) {
      clear();
    }
    return changed;
  }

  /** Whether it keeps units' windows open. An open window keeps its key from expiring. */
  boolean hasWindows() {
    return false;
  }

  /** When the oldest open window ends, or {@link EventTime#NEVER}. */
  long nextWindowEnd() throws IOException {
    return EventTime.NEVER;
  }

  /**
   * Tests the windows that end by {@code time}. Returns the last such end, or {@link
   * EventTime#NONE}.
   */
  long closeWindows(long time) throws Exception {
    return EventTime.NONE;
  }

  /** The most milliseconds that one of its periods lasts, or 0 if it has none. */
  long longestPeriod() {
    return 0;
  }

  /** When the next period that will be tested ends, or {@link EventTime#NEVER}. */
  long nextPeriodEnd() throws IOException {
    return EventTime.NEVER;
  }

  /**
   * Tests the periods that end by {@code time}. Returns the last such end, or {@link
   * EventTime#NONE}.
   */
  long closePeriods(long time) throws IOException {
    return EventTime.NONE;
  }

  /** Counts a period that has records and is still open at the end of the input. */
  void countOpenPeriod() throws IOException {}

  /** Forgets what it holds for the current key. */
  void clear() {}
}
