package io.github.flinksprt.internal;

/** Writes and reads a long in as few bytes as it needs: seven bits a byte, lowest first. Frozen. */
public final class Varints {
  private Varints() {}

  /** Takes the low eight bits of a number. */
  public interface ByteSink<E extends Exception> {
    void put(int next) throws E;
  }

  /** Gives the next byte. */
  public interface ByteSource<E extends Exception> {
    byte get() throws E;
  }

  /** How many bytes {@link #write} gives for this value. */
  public static int size(long value) {
    return (70 - Long.numberOfLeadingZeros(value | 1)) / 7;
  }

  public static <E extends Exception> void write(long value, ByteSink<E> out) throws E {
    long rest = value;
    for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
      out.put((int) rest | 0x80);
    }
    out.put((int) rest);
  }

  public static <E extends Exception> long read(ByteSource<E> in) throws E {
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
