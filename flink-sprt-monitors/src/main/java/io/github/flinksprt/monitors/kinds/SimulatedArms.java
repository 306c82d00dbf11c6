package io.github.flinksprt.monitors.kinds;

import io.github.flinksprt.Observation;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** Draws the arms of a simulated experiment: one unit at a time, or as rows of totals. */
final class SimulatedArms {
  /** The units of all arms in one period of totals. */
  static final int PERIOD_UNITS = 1000;

  private final String[] arms;
  private final double[] planned;
  private final double[] ends;

  /** Units are drawn by the {@code actual} shares, and say that they were by the planned ones. */
  SimulatedArms(ArmWeights split, Map<String, Double> actual) {
    arms = actual.keySet().toArray(String[]::new);
    planned = split.shares().values().stream().mapToDouble(Double::doubleValue).toArray();
    ends = actual.values().stream().mapToDouble(Double::doubleValue).toArray();
    Arrays.parallelPrefix(ends, Double::sum);
  }

  private int draw(RandomGenerator random) {
    double u = random.nextDouble();
    int arm = 0;
    while (arm < arms.length - 1 && u >= ends[arm]) {
      arm++;
    }
    return arm;
  }

  /** Sets the arm and the split of each observation, and for totals also its time and trials. */
  Consumer<Observation> stream(RandomGenerator random, boolean totals) {
    if (!totals) {
      return unit -> unit.arm(arms[draw(random)]).split(planned);
    }
    long[] rows = {0};
    int[] units = new int[arms.length];
    return row -> {
      int arm = (int) (rows[0] % arms.length);
      if (arm == 0) {
        Arrays.fill(units, 0);
        for (int unit = 0; unit < PERIOD_UNITS; unit++) {
          units[draw(random)]++;
        }
      }
      row.arm(arms[arm]).split(planned).trials(units[arm]).time(rows[0]++ / arms.length);
    };
  }
}
