package io.github.flinksprt.internal.experiment;

import io.github.flinksprt.Result;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** The count and the mean of each arm's units, as events report them. */
final class ArmTotals {
  private final Assignment assignment;
  private final Moments[] arms;
  private final int meanPers;
  private final boolean ratio;

  /** The moments come first, as in state format 1. */
  ArmTotals(int first, AbSettings settings) {
    assignment = settings.assignment();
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
    arms[arm].add(cells, value);
    if (ratio) {
      cells[meanPers + arm] += (per - cells[meanPers + arm]) / arms[arm].count(cells);
    }
  }

  /** For a ratio, that of the sums. NaN without units. */
  double mean(double[] cells, int arm, boolean binary) {
    double count = arms[arm].count(cells);
    // Counting gives a rate without the rounding that a running mean gathers.
    double mean =
        binary ? arms[arm].nonzero(cells) / count : count == 0 ? Double.NaN : arms[arm].mean(cells);
    return ratio ? mean / cells[meanPers + arm] : mean;
  }

  boolean isEmpty(double[] cells) {
    return Arrays.stream(arms).allMatch(arm -> arm.count(cells) == 0);
  }

  List<Result.Arm> describe(double[] cells, boolean binary) {
    List<Result.Arm> all = new ArrayList<>();
    for (int arm = 0; arm < arms.length; arm++) {
      double mean = mean(cells, arm, binary);
      all.add(
          new Result.Arm(
              assignment.name(arm),
              (long) arms[arm].count(cells),
              Double.isFinite(mean) ? OptionalDouble.of(mean) : OptionalDouble.empty()));
    }
    return all;
  }
}
