package io.github.flinksprt.internal.kernel;

import static io.github.flinksprt.internal.Checks.require;
import static java.util.Objects.requireNonNull;

import io.github.flinksprt.internal.Checks;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The arms of an experiment in the order of their names, with the share of units that each gets.
 */
public final class Split implements Serializable {
  private static final long serialVersionUID = 1;

  private final String[] names;
  private final double[] shares;

  /** From shares, percentages or whole-number weights. */
  public Split(Map<String, ? extends Number> weights) {
    require(weights.size() >= 2, "split must name at least two arms");
    names = weights.keySet().stream().sorted().toArray(String[]::new);
    double[] given =
        Arrays.stream(names)
            .mapToDouble(
                name ->
                    Checks.positive(
                        "split of " + name, requireNonNull(weights.get(name)).doubleValue()))
            .toArray();
    double total = Arrays.stream(given).sum();
    boolean whole = Arrays.stream(given).allMatch(weight -> weight == Math.rint(weight));
    require(
        whole || Math.abs(total - 1) < 0.0101 || Math.abs(total - 100) < 1.01,
        "split must add up to 1 or 100, or be whole-number weights, but adds up to "
            + Checks.show(total));
    shares = Arrays.stream(given).map(weight -> weight / total).toArray();
    require(
        Arrays.stream(shares).allMatch(share -> share >= 1e-9),
        "split must give each arm at least a billionth");
  }

  /** Equal shares for those arms. */
  public static Split even(Collection<String> arms) {
    require(
        new HashSet<>(arms).size() == arms.size() && arms.size() >= 2,
        "arms must name at least two arms, each once");
    return new Split(arms.stream().collect(Collectors.toMap(arm -> arm, arm -> 1)));
  }

  public int size() {
    return names.length;
  }

  public String name(int arm) {
    return names[arm];
  }

  public List<String> names() {
    return List.of(names);
  }

  public double share(int arm) {
    return shares[arm];
  }

  /** The arm of that name, or -1. */
  public int indexOf(@Nullable String name) {
    for (int arm = 0; arm < names.length; arm++) {
      if (names[arm].equals(name)) {
        return arm;
      }
    }
    return -1;
  }

  public @Nullable String problem(@Nullable String name) {
    return indexOf(name) >= 0
        ? null
        : "the arm '" + name + "' is not in the split, which names " + String.join(", ", names);
  }

  /** Names and shares in turn, for a fingerprint. */
  public List<Object> terms() {
    List<Object> terms = new ArrayList<>();
    for (int arm = 0; arm < names.length; arm++) {
      terms.add(names[arm]);
      terms.add(shares[arm]);
    }
    return terms;
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(", ");
    for (int arm = 0; arm < names.length; arm++) {
      text.add(names[arm] + " " + Checks.show(Math.rint(shares[arm] * 1e8) / 1e6) + "%");
    }
    return text.toString();
  }
}
