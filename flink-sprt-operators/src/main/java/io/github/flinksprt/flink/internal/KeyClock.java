package io.github.flinksprt.flink.internal;

/** Where one key stands in event time, and the first few of its rows that wait for their turn. */
final class KeyClock {
  static final byte[] NO_ROWS = {};

  /** The latest time tested. Watermarks are not checkpointed, so lateness is judged by this. */
  long now = Row.NO_TIME;

  long oldestWaiting = KeyedTests.NEVER;

  /** Before this the waiting rows are not worth reading again. */
  long notBefore = Row.NO_TIME;

  /** The key's one timer, apart from that for the end of the input. */
  long timer = KeyedTests.NEVER;

  /** When old ids were last removed. */
  long lastSweep = Row.NO_TIME;

  /** As {@link HeldRows} writes them. The array is replaced, never changed. */
  byte[] held = NO_ROWS;

  void advance(long time) {
    now = Math.max(now, time);
  }

  KeyClock copy() {
    KeyClock copy = new KeyClock();
    copy.now = now;
    copy.oldestWaiting = oldestWaiting;
    copy.notBefore = notBefore;
    copy.timer = timer;
    copy.lastSweep = lastSweep;
    copy.held = held;
    return copy;
  }
}
