package io.github.flinksprt.internal.experiment;

import io.github.flinksprt.Result;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** The count and the mean of each arm's units. */
final class ArmTotals {
  /** In place of the cell that notes values other than 0 and 1. */
  static final int NO_CELL = -1;

  private final Assignment assignment;
  private final Moments[] arms;
  private final int meanPers;
  private final int notBinary;
  private final boolean ratio;

  /** The moments come first, as in state format 1. */
  ArmTotals(int first, int notBinary, AbSettings settings) {
    assignment = settings.assignment();
    this.notBinary = notBinary;
    arms =
        IntStream.range(0, assignment.size())
            .mapToObj(arm -> new Moments(first + arm * Moments.CELLS))
            .toArray(Moments[]::new);
    meanPers = first + arms.length * Moments.CELLS;
    ratio = settings.extras().per();
  }

  /** The index after its last cell. */
  int end() {
    return meanPers + (ratio ? arms.length : 0);
  }

  Moments of(int arm) {
    return arms[arm];
  }

  void add(double[] cells, int arm, double value, double per) {
    if (value != 0 && value != 1 && notBinary != NO_CELL) {
      cells[notBinary] = 1;
    }
    arms[arm].add(cells, value);
    if (ratio) {
      cells[meanPers + arm] += (per - cells[meanPers + arm]) / arms[arm].count(cells);
    }
  }

  /** Whether all values so far are known to be 0 or 1. */
  boolean isBinary(double[] cells) {
    return notBinary != NO_CELL && cells[notBinary] == 0;
  }

  /** For a ratio, the mean denominator; otherwise 1. */
  double meanPer(double[] cells, int arm) {
    return ratio ? cells[meanPers + arm] : 1;
  }

  /** For a ratio, that of the sums. NaN without units. */
  double mean(double[] cells, int arm) {
    double count = arms[arm].count(cells);
    // Counting gives a rate without the rounding that a running mean gathers.
    double mean =
        isBinary(cells)
            ? arms[arm].nonzero(cells) / count
            : count == 0 ? Double.NaN : arms[arm].mean(cells);
    return mean / meanPer(cells, arm);
  }

  boolean isEmpty(double[] cells) {
    return Arrays.stream(arms).allMatch(arm -> arm.count(cells) == 0);
  }

  /** Each arm with its count, and with the level that it is given. */
  List<Result.Arm> describe(double[] cells, IntToDoubleFunction levels) {
    List<Result.Arm> all = new ArrayList<>();
    for (int arm = 0; arm < arms.length; arm++) {
      double level = levels.applyAsDouble(arm);
      all.add(
          new Result.Arm(
              assignment.name(arm),
              (long) arms[arm].count(cells),
              Double.isFinite(level) ? OptionalDouble.of(level) : OptionalDouble.empty()));
    }
    return all;
  }
}
