package io.github.flinksprt;

import static io.github.flinksprt.internal.Checks.require;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The bytes of a {@link TestState}. Format 1, little-endian:
 *
 * <pre>
 * 1 byte    format version
 * 1 byte    1 if the run has finished, else 0
 * 8 bytes   fingerprint of the test, which fixes what the cells mean
 * 8 bytes   seed
 * varints   run, n, seen: 7 bits a byte, lowest first
 * the rest  the kernel's cells, 8 bytes each
 * </pre>
 */
final class StateFormat {
  private static final byte VERSION = 1;

  private StateFormat() {}

  static byte[] write(TestState state) {
    int header = 18 + size(state.run) + size(state.n) + size(state.seen);
    ByteBuffer out =
        ByteBuffer.allocate(header + Double.BYTES * state.cells.length)
            .order(ByteOrder.LITTLE_ENDIAN);
    out.put(VERSION)
        .put((byte) (state.finished ? 1 : 0))
        .putLong(state.fingerprint)
        .putLong(state.seed);
    putVarint(out, state.run);
    putVarint(out, state.n);
    putVarint(out, state.seen);
    out.asDoubleBuffer().put(state.cells);
    return out.array();
  }

  static TestState read(byte[] bytes) {
    try {
      ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
      byte version = in.get();
      if (version != VERSION) {
        throw new IllegalArgumentException(
            "This state has format version "
                + version
                + ", and this release of flink-sprt reads version "
                + VERSION
                + ". Restore it with the release that wrote it, or a later one.");
      }
      boolean finished = in.get() != 0;
      long fingerprint = in.getLong();
      long seed = in.getLong();
      long run = getVarint(in);
      long n = getVarint(in);
      long seen = getVarint(in);
      require(
          in.remaining() % Double.BYTES == 0, "This state is damaged: it ends inside a number.");
      TestState state = new TestState(fingerprint, seed, new double[in.remaining() / Double.BYTES]);
      in.asDoubleBuffer().get(state.cells);
      state.finished = finished;
      state.run = run;
      state.n = n;
      state.seen = seen;
      return state;
    } catch (BufferUnderflowException e) {
      throw new IllegalArgumentException("This state is damaged: it ends inside its header.", e);
    }
  }

  private static int size(long value) {
    return (70 - Long.numberOfLeadingZeros(value | 1)) / 7;
  }

  private static void putVarint(ByteBuffer out, long value) {
    long rest = value;
    for (; rest >= 0x80; rest >>>= 7) {
      out.put((byte) (rest | 0x80));
    }
    out.put((byte) rest);
  }

  private static long getVarint(ByteBuffer in) {
    long value = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = in.get();
      value |= (next & 0x7fL) << shift;
      if (next >= 0) {
        return value;
      }
    }
  }
}
