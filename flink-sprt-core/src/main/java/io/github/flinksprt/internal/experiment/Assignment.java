package io.github.flinksprt.internal.experiment;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.kernel.Split;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The chances with which units were assigned to the arms: one fixed split, a split that comes with
 * each observation, or, for totals, none that is known.
 */
public final class Assignment {
  private final Split split;
  private final boolean fixed;
  private final boolean perObservation;
  private final double[] shares;

  /** Unless it is {@code fixed}, only the names of the split count. */
  public Assignment(Split split, boolean fixed, boolean perObservation) {
    this.split = split;
    this.fixed = fixed;
    this.perObservation = perObservation;
    this.shares = IntStream.range(0, split.size()).mapToDouble(split::share).toArray();
  }

  int size() {
    return split.size();
  }

  String name(int arm) {
    return split.name(arm);
  }

  int indexOf(Observation observation) {
    return split.indexOf(observation.arm());
  }

  boolean isFixed() {
    return fixed;
  }

  boolean isKnown() {
    return fixed || perObservation;
  }

  /** Why the observation's arm or split is unusable, or null. */
  @Nullable String problem(Observation observation) {
    String problem = split.problem(observation.arm());
    if (problem != null || !perObservation) {
      return problem;
    }
    double[] weights = observation.split();
    if (weights == null || weights.length != shares.length) {
      return "the record has no split, with a share for each of "
          + String.join(", ", split.names());
    }
    for (double weight : weights) {
      if (!(weight >= 0 && weight <= 1e100)) {
        return "a share of the split must be a finite number from 0, but is " + Checks.show(weight);
      }
    }
    return shares(observation)[indexOf(observation)] >= 1e-9
        ? null
        : "the record's split gives its own arm '" + observation.arm() + "' no share";
  }

  /** By arm, the chances for this observation. The array is valid until the next call. */
  double[] shares(Observation observation) {
    if (perObservation) {
      double[] weights = requireNonNull(observation.split());
      double total = 0;
      for (double weight : weights) {
        total += weight;
      }
      for (int arm = 0; arm < shares.length; arm++) {
        shares[arm] = weights[arm] >= 1e-9 * total ? weights[arm] / total : 0;
      }
    }
    return shares;
  }
}
