package io.github.flinksprt.flink.internal;

import org.jspecify.annotations.Nullable;

/** Where one key stands in event time. It is stored as the array that it wraps. */
final class KeyClock {
  private static final int NOW = 0;
  private static final int OLDEST_WAITING = 1;
  private static final int NOT_BEFORE = 2;
  private static final int TIMER = 3;
  private static final int LAST_SWEEP = 4;

  final long[] fields;

  KeyClock(long @Nullable [] stored) {
    fields =
        stored != null
            ? stored
            : new long[] {
              Row.NO_TIME, KeyedTests.NEVER, Row.NO_TIME, KeyedTests.NEVER, Row.NO_TIME
            };
  }

  /** The latest time tested. Watermarks are not checkpointed, so lateness is judged by this. */
  long now() {
    return fields[NOW];
  }

  void advance(long time) {
    fields[NOW] = Math.max(fields[NOW], time);
  }

  long oldestWaiting() {
    return fields[OLDEST_WAITING];
  }

  void oldestWaiting(long time) {
    fields[OLDEST_WAITING] = time;
  }

  /** Before this the buffer is not worth reading again. */
  long notBefore() {
    return fields[NOT_BEFORE];
  }

  void notBefore(long time) {
    fields[NOT_BEFORE] = time;
  }

  /** The key's one timer, apart from that for the end of the input. */
  long timer() {
    return fields[TIMER];
  }

  void timer(long time) {
    fields[TIMER] = time;
  }

  /** When old ids were last removed. */
  long lastSweep() {
    return fields[LAST_SWEEP];
  }

  void lastSweep(long time) {
    fields[LAST_SWEEP] = time;
  }
}
