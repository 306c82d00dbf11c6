package io.github.flinksprt.internal.boost;

import java.util.Arrays;

/**
 * Divides the positive numbers into the cells of a boost table, whose width grows with the number,
 * since boosts change fastest near a threshold. A cell is the leading bits of a double, so finding
 * it costs a shift.
 *
 * <p>Tables on a grid are filled as they are used. An entry depends on its cell alone, so the order
 * of filling changes no result.
 */
final class Grid {
  static final int OCTAVES = 30;
  static final double SMALLEST = 0x1p-21;
  static final double LARGEST = 0x1p9;

  private Grid() {}

  static boolean covers(double x) {
    return x >= SMALLEST && x < LARGEST;
  }

  static int octave(double x) {
    return Math.getExponent(x) + 21;
  }

  /** The cell of {@code x} among the {@code 2^bits} of its octave. */
  static int cell(double x, int bits) {
    return (int) (Double.doubleToRawLongBits(x) >>> (52 - bits)) & ((1 << bits) - 1);
  }

  /** The cell of {@code x} among those of all octaves. */
  static int index(double x, int bits) {
    return (int)
        ((Double.doubleToRawLongBits(x) - Double.doubleToRawLongBits(SMALLEST)) >>> (52 - bits));
  }

  static double start(double x, int bits) {
    return Double.longBitsToDouble(Double.doubleToRawLongBits(x) & (-1L << (52 - bits)));
  }

  static double end(double x, int bits) {
    return start(x, bits) + Math.scalb(1.0, Math.getExponent(x) - bits);
  }

  /** Entries that are not yet solved are NaN. */
  static double[] unsolved(int size) {
    double[] entries = new double[size];
    Arrays.fill(entries, Double.NaN);
    return entries;
  }
}
