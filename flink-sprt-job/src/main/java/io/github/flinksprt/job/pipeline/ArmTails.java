package io.github.flinksprt.job.pipeline;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.monitors.assumptions.ValueSizes;
import io.github.flinksprt.monitors.text.Text;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.api.common.accumulators.Accumulator;

/**
 * Watches the values of an experiment without a cap, over all keys, for a tail that can mislead it.
 */
final class ArmTails implements Accumulator<Observation, ArmTails> {
  private static final long serialVersionUID = 1;

  private final Map<String, ValueSizes> arms = new ConcurrentHashMap<>();

  private boolean warned;

  static String accumulator(String monitor) {
    return "sprt." + monitor + ".tails";
  }

  private ValueSizes of(String arm) {
    return arms.computeIfAbsent(arm, any -> new ValueSizes());
  }

  @Override
  public void add(Observation unit) {
    of(requireNonNull(unit.arm())).add(unit.value());
  }

  /** The warning, unless this has given it before. */
  Optional<String> newWarning() {
    Optional<String> warning = warned ? Optional.empty() : warning();
    warned |= warning.isPresent();
    return warning;
  }

  Optional<String> warning() {
    if (arms.values().stream().noneMatch(ValueSizes::hasHeavyTail)) {
      return Optional.empty();
    }
    ValueSizes all = new ValueSizes();
    arms.values().forEach(all::addAll);
    return Optional.of(
        "its values have a heavy tail, up to about "
            + Text.threeDigits(all.largest())
            + ". Without cap, a key that has not yet met such values can reject wrongly, far more"
            + " often than alpha. Try cap: "
            + Checks.show(all.suggestedCap())
            + ", under which alpha is exact.");
  }

  @Override
  public ArmTails getLocalValue() {
    return this;
  }

  @Override
  public void resetLocal() {
    arms.clear();
  }

  @Override
  public void merge(Accumulator<Observation, ArmTails> other) {
    other.getLocalValue().arms.forEach((arm, sizes) -> of(arm).addAll(sizes));
  }

  @Override
  public ArmTails clone() {
    ArmTails copy = new ArmTails();
    copy.merge(this);
    return copy;
  }

  /** Flink's UI shows this, so it quotes no data. */
  @Override
  public String toString() {
    return warning().isPresent() ? "heavy" : "light";
  }
}
