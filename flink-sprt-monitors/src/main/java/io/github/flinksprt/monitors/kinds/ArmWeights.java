package io.github.flinksprt.monitors.kinds;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.monitors.yaml.Section;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The settings {@code split} and {@code arms}: the arms of an experiment in the order of their
 * names, with their weights.
 *
 * @param weights equal unless the split is {@code fixed}
 * @param field the field that holds each record's split, or null
 */
record ArmWeights(Map<String, Double> weights, boolean fixed, @Nullable String field)
    implements Serializable {
  /** With {@code mayLackSplit}, {@code arms} alone will do. */
  static ArmWeights read(Section monitor, boolean mayLackSplit) {
    Map<String, Double> weights = new TreeMap<>();
    Section block =
        mayLackSplit && monitor.has("arms") && !monitor.has("split")
            ? null
            : monitor.block("split");
    if (block != null && !block.names().equals(Set.of("field"))) {
      block.names().forEach(arm -> weights.put(arm, block.number(arm)));
      return new ArmWeights(weights, true, null);
    }
    require(monitor.has("arms"), "split from a field needs arms, the list of the arms' names");
    List<String> arms = monitor.texts("arms");
    arms.forEach(arm -> weights.put(arm, 1.0));
    require(weights.size() == arms.size(), "arms names an arm twice");
    return new ArmWeights(weights, false, block == null ? null : block.text("field"));
  }

  /** The weights, scaled to add up to 1. */
  Map<String, Double> shares() {
    double total = weights.values().stream().mapToDouble(Double::doubleValue).sum();
    Map<String, Double> shares = new TreeMap<>(weights);
    shares.replaceAll((arm, weight) -> weight / total);
    return shares;
  }
}
