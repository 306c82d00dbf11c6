package io.github.flinksprt;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.internal.Varints;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The bytes of a {@link TestState}. Frozen. Little-endian:
 *
 * <pre>
 * 1 byte    format version
 * 1 byte    1 if the run has finished, else 0
 * 8 bytes   fingerprint of the test, which fixes what the cells mean
 * 8 bytes   seed
 * varints   run, n, seen: 7 bits a byte, lowest first
 * the rest  the kernel's cells, 8 bytes each
 * </pre>
 *
 * <p>Formats 1 and 2 have this same form. In format 2 some kernels have more cells; each knows the
 * earlier layout by its length, and upgrades it when the key is next used.
 */
final class StateFormat {
  private static final byte VERSION = 2;
  private static final int FIXED_BYTES = 2 + 2 * Long.BYTES;

  private StateFormat() {}

  static byte[] write(TestState state) {
    int header =
        FIXED_BYTES + Varints.size(state.run) + Varints.size(state.n) + Varints.size(state.seen);
    ByteBuffer out =
        ByteBuffer.allocate(header + Double.BYTES * state.cells.length)
            .order(ByteOrder.LITTLE_ENDIAN);
    out.put(VERSION)
        .put((byte) (state.finished ? 1 : 0))
        .putLong(state.fingerprint)
        .putLong(state.seed);
    Varints.ByteSink<RuntimeException> sink = next -> out.put((byte) next);
    Varints.write(state.run, sink);
    Varints.write(state.n, sink);
    Varints.write(state.seen, sink);
    out.asDoubleBuffer().put(state.cells);
    return out.array();
  }

  static TestState read(byte[] bytes) {
    try {
      ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
      byte version = in.get();
      if (version < 1 || version > VERSION) {
        throw new IllegalArgumentException(
            "This state has format version "
                + version
                + ", and this release of flink-sprt reads up to version "
                + VERSION
                + ". Restore it with the release that wrote it, or a later one.");
      }
      boolean finished = in.get() != 0;
      long fingerprint = in.getLong();
      long seed = in.getLong();
      Varints.ByteSource<RuntimeException> source = in::get;
      long run = Varints.read(source);
      long n = Varints.read(source);
      long seen = Varints.read(source);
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
}
