package io.github.flinksprt.internal;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;

/**
 * What a record, or a window that has closed, holds for the metrics of an experiment. A number that
 * it lacks is NaN. It is not changed once it has been passed on.
 */
public final class UnitParts implements Comparable<UnitParts> {
  // Frozen: the places of the numbers, first those of the unit and then those of each metric.
  private static final int EXPOSURE = 0;
  private static final int EXPOSED_AT = 1;
  private static final int METRICS = 2;
  private static final int VALUE = 0;
  private static final int PER = 1;
  private static final int COVARIATE = 2;
  private static final int EXCLUDED = 3;
  private static final int WIDTH = 4;

  private final double[] numbers;

  public UnitParts(int metrics) {
    this(new double[METRICS + WIDTH * metrics]);
    clear();
  }

  private UnitParts(double[] numbers) {
    this.numbers = numbers;
  }

  public UnitParts clear() {
    Arrays.fill(numbers, Double.NaN);
    return this;
  }

  public UnitParts copy() {
    return new UnitParts(numbers.clone());
  }

  public int metrics() {
    return (numbers.length - METRICS) / WIDTH;
  }

  public boolean isExposure() {
    return numbers[EXPOSURE] == 1;
  }

  public UnitParts exposure(boolean is) {
    numbers[EXPOSURE] = is ? 1 : Double.NaN;
    return this;
  }

  /** For a window, when its unit was exposed. */
  public long exposedAt() {
    return (long) numbers[EXPOSED_AT];
  }

  public UnitParts exposedAt(long time) {
    numbers[EXPOSED_AT] = (double) time;
    return this;
  }

  private static int at(int metric, int part) {
    return METRICS + WIDTH * metric + part;
  }

  public double value(int metric) {
    return numbers[at(metric, VALUE)];
  }

  public UnitParts value(int metric, double value) {
    numbers[at(metric, VALUE)] = value;
    return this;
  }

  /** A ratio's denominator, or the trials of a row of totals. */
  public double per(int metric) {
    return numbers[at(metric, PER)];
  }

  public UnitParts per(int metric, double per) {
    numbers[at(metric, PER)] = per;
    return this;
  }

  public double covariate(int metric) {
    return numbers[at(metric, COVARIATE)];
  }

  public UnitParts covariate(int metric, double covariate) {
    numbers[at(metric, COVARIATE)] = covariate;
    return this;
  }

  /** Whether the record is not meant for that metric, so that its value is not missing. */
  public boolean isExcluded(int metric) {
    return numbers[at(metric, EXCLUDED)] == 1;
  }

  public UnitParts exclude(int metric) {
    numbers[at(metric, EXCLUDED)] = 1;
    return this;
  }

  /** Whether it would change that metric's sums. */
  public boolean addsTo(int metric) {
    return Math.abs(value(metric)) > 0 || Math.abs(per(metric)) > 0;
  }

  public boolean addsToAny() {
    for (int metric = 0; metric < metrics(); metric++) {
      if (addsTo(metric)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Writes how many numbers it has, and for each eight a byte that tells which are not NaN, and
   * those.
   */
  public void writeTo(DataOutput out) throws IOException {
    Varints.write(numbers.length, out::write);
    for (int from = 0; from < numbers.length; from += 8) {
      int present = 0;
      for (int i = from; i < Math.min(from + 8, numbers.length); i++) {
        present |= Double.isNaN(numbers[i]) ? 0 : 1 << (i - from);
      }
      out.write(present);
      for (; present != 0; present &= present - 1) {
        out.writeDouble(numbers[from + Integer.numberOfTrailingZeros(present)]);
      }
    }
  }

  public static UnitParts readFrom(DataInput in) throws IOException {
    UnitParts parts = new UnitParts(new double[(int) Varints.read(in::readByte)]).clear();
    for (int from = 0; from < parts.numbers.length; from += 8) {
      for (int present = in.readUnsignedByte(); present != 0; present &= present - 1) {
        parts.numbers[from + Integer.numberOfTrailingZeros(present)] = in.readDouble();
      }
    }
    return parts;
  }

  /** By content, so that rows can be put in an order that does not depend on their arrival. */
  @Override
  public int compareTo(UnitParts other) {
    return Arrays.compare(numbers, other.numbers);
  }
}
