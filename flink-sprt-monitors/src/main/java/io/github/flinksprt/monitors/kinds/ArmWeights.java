package io.github.flinksprt.monitors.kinds;

import io.github.flinksprt.monitors.yaml.Section;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/**
 * The setting {@code split}: the weight of each arm of an experiment, in the order of their names.
 */
record ArmWeights(Map<String, Double> weights) implements Serializable {
  static ArmWeights read(Section monitor) {
    Section block = monitor.block("split");
    Map<String, Double> weights = new TreeMap<>();
    block.names().forEach(arm -> weights.put(arm, block.number(arm)));
    return new ArmWeights(weights);
  }

  /** The weights, scaled to add up to 1. */
  Map<String, Double> shares() {
    double total = weights.values().stream().mapToDouble(Double::doubleValue).sum();
    Map<String, Double> shares = new TreeMap<>(weights);
    shares.replaceAll((arm, weight) -> weight / total);
    return shares;
  }

  /** Draws an arm by those shares. */
  static Function<RandomGenerator, String> assigner(Map<String, Double> shares) {
    String[] arms = shares.keySet().toArray(String[]::new);
    double[] ends = shares.values().stream().mapToDouble(Double::doubleValue).toArray();
    Arrays.parallelPrefix(ends, Double::sum);
    return random -> {
      double u = random.nextDouble();
      int arm = 0;
      while (arm < arms.length - 1 && u >= ends[arm]) {
        arm++;
      }
      return arms[arm];
    };
  }
}
