package io.github.flinksprt;

import io.github.flinksprt.internal.Packing;

/**
 * All that one key remembers of one test. It is mutable, of constant size, and can be stored and
 * read back without the test.
 */
public final class TestState {
  static {
    Packing.install(new StatePacking());
  }

  long fingerprint;
  long seed;
  long run = 1;
  long n;
  long seen;
  boolean finished;
  double[] cells;

  TestState(long fingerprint, long seed, double[] cells) {
    this.fingerprint = fingerprint;
    this.seed = seed;
    this.cells = cells;
  }

  /** The seed that it was started with. */
  public long seed() {
    return seed;
  }

  /** A state that goes on independently of this one. */
  public TestState copy() {
    TestState copy = new TestState(fingerprint, seed, cells.clone());
    copy.run = run;
    copy.n = n;
    copy.seen = seen;
    copy.finished = finished;
    return copy;
  }

  /** The stored form, which every later release can read. */
  public byte[] toBytes() {
    return StateFormat.write(this);
  }

  /**
   * Reads what {@link #toBytes} wrote.
   *
   * @throws IllegalArgumentException if the bytes are damaged, or come from a later release
   */
  public static TestState fromBytes(byte[] bytes) {
    return StateFormat.read(bytes);
  }
}
