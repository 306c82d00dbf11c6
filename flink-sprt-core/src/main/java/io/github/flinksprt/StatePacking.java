package io.github.flinksprt;

import io.github.flinksprt.internal.Packing;

/**
 * Packs a {@link TestState} into an array of doubles: five longs, each in the bits of a double, and
 * then the cells. Every 64-bit JVM copies such bits unchanged.
 */
final class StatePacking extends Packing {
  private static final int FINGERPRINT = 0;
  private static final int SEED = 1;
  private static final int RUN = 2;

  /** Complemented once the run has finished. */
  private static final int N = 3;

  private static final int SEEN = 4;
  private static final int CELLS = 5;

  @Override
  public int size(TestState state) {
    return CELLS + state.cells.length;
  }

  @Override
  public void pack(TestState state, double[] to, int at) {
    to[at + FINGERPRINT] = Double.longBitsToDouble(state.fingerprint);
    to[at + SEED] = Double.longBitsToDouble(state.seed);
    to[at + RUN] = Double.longBitsToDouble(state.run);
    to[at + N] = Double.longBitsToDouble(state.finished ? ~state.n : state.n);
    to[at + SEEN] = Double.longBitsToDouble(state.seen);
    System.arraycopy(state.cells, 0, to, at + CELLS, state.cells.length);
  }

  @Override
  public void unpack(double[] from, int at, int size, TestState state) {
    state.fingerprint = Double.doubleToRawLongBits(from[at + FINGERPRINT]);
    state.seed = Double.doubleToRawLongBits(from[at + SEED]);
    state.run = Double.doubleToRawLongBits(from[at + RUN]);
    long n = Double.doubleToRawLongBits(from[at + N]);
    state.finished = n < 0;
    state.n = n < 0 ? ~n : n;
    state.seen = Double.doubleToRawLongBits(from[at + SEEN]);
    if (state.cells.length != size - CELLS) {
      state.cells = new double[size - CELLS];
    }
    System.arraycopy(from, at + CELLS, state.cells, 0, state.cells.length);
  }

  @Override
  public TestState blank() {
    return new TestState(0, 0, new double[0]);
  }
}
