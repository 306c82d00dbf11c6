package io.github.flinksprt.benchmarks;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/**
 * The records that one contestant took in each run of a measurement, and the seconds that it needed
 * for them.
 */
final class Rate {
  private final List<double[]> runs = new ArrayList<>();

  void add(double records, double seconds) {
    runs.add(new double[] {records, seconds});
  }

  /** Records a second over all runs. */
  double perSecond() {
    return runs.stream().mapToDouble(run -> run[0]).sum()
        / runs.stream().mapToDouble(run -> run[1]).sum();
  }

  /** Its ratio to a baseline in each run. */
  DescriptiveStatistics over(Rate baseline) {
    return new DescriptiveStatistics(
        IntStream.range(0, runs.size())
            .mapToDouble(run -> perSecond(run) / baseline.perSecond(run))
            .toArray());
  }

  private double perSecond(int run) {
    return runs.get(run)[0] / runs.get(run)[1];
  }
}
