package io.github.flinksprt.flink.internal.prepare;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;

/**
 * The sum of a unit's values for one metric over about the last so long. It keeps a sum for each
 * quarter of that, and so reaches back by up to a quarter more.
 */
final class Lookback {
  private static final int PARTS = 4;

  private final long length;
  private final long part;

  /** The latest first. */
  private final double[] sums = new double[PARTS + 1];

  /** The time of the last value, if any sum is not 0. */
  private long last;

  Lookback(long length) {
    this.length = length;
    part = (length + PARTS - 1) / PARTS;
  }

  /** From when on it holds nothing, or {@link Long#MIN_VALUE} if it holds nothing now. */
  long end() {
    return Arrays.stream(sums).allMatch(sum -> sum == 0) ? Long.MIN_VALUE : last + length + 1;
  }

  /** How many of the sums still count at this time, which is not before the last value. */
  private int kept(long time) {
    return time >= end()
        ? 0
        : (int) Math.max(0, sums.length - (Math.floorDiv(time, part) - Math.floorDiv(last, part)));
  }

  void add(double value, long time) {
    if (time < last && end() != Long.MIN_VALUE) {
      long age = Math.floorDiv(last, part) - Math.floorDiv(time, part);
      if (age < sums.length) {
        sums[(int) age] += value;
      }
      return;
    }
    int kept = kept(time);
    System.arraycopy(sums, 0, sums, sums.length - kept, kept);
    Arrays.fill(sums, 0, sums.length - kept, 0);
    sums[0] += value;
    last = time;
  }

  double sum(long time) {
    return Arrays.stream(sums, 0, kept(time)).sum();
  }

  void writeTo(DataOutput out) throws IOException {
    boolean any = end() != Long.MIN_VALUE;
    out.writeBoolean(any);
    if (any) {
      out.writeLong(last);
      for (double sum : sums) {
        out.writeDouble(sum);
      }
    }
  }

  void readFrom(DataInput in) throws IOException {
    if (in.readBoolean()) {
      last = in.readLong();
      for (int i = 0; i < sums.length; i++) {
        sums[i] = in.readDouble();
      }
    }
  }
}
