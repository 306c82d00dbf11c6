package io.github.flinksprt.job.pipeline;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.monitors.assumptions.ValueSizes;
import io.github.flinksprt.monitors.text.Text;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.api.common.accumulators.Accumulator;

/**
 * Watches the values of an experiment without a cap for a tail that can mislead it. Rare values
 * show best over all keys, but so do keys in another currency, so one of the first keys must show
 * it too.
 */
final class ArmTails implements Accumulator<ArmTails, ArmTails> {
  private static final long serialVersionUID = 1;

  private final Map<String, ValueSizes> arms = new ConcurrentHashMap<>();

  private static final int MOST_OF_KEYS = 64;

  /** By key and arm. */
  private final Map<List<String>, ValueSizes> ofKeys = new ConcurrentHashMap<>();

  private boolean signed;
  private boolean warned;

  static String accumulator(String monitor) {
    return "sprt." + monitor + ".tails";
  }

  private ValueSizes of(String arm) {
    return arms.computeIfAbsent(arm, any -> new ValueSizes());
  }

  void add(String key, Observation unit) {
    signed |= unit.value() < 0;
    of(requireNonNull(unit.arm())).add(unit.value());
    List<String> place = List.of(key, unit.arm());
    if (ofKeys.size() < MOST_OF_KEYS || ofKeys.containsKey(place)) {
      ofKeys.computeIfAbsent(place, any -> new ValueSizes()).add(unit.value());
    }
  }

  @Override
  public void add(ArmTails other) {
    signed |= other.signed;
    other.arms.forEach((arm, sizes) -> of(arm).addAll(sizes));
    other.ofKeys.forEach(
        (place, sizes) -> ofKeys.computeIfAbsent(place, any -> new ValueSizes()).addAll(sizes));
  }

  /** The warning, unless this has given it before. */
  Optional<String> newWarning() {
    Optional<String> warning = warned ? Optional.empty() : warning();
    warned |= warning.isPresent();
    return warning;
  }

  Optional<String> warning() {
    if (arms.values().stream().noneMatch(ValueSizes::hasHeavyTail)
        || (ofKeys.values().stream().anyMatch(ValueSizes::canJudge)
            && ofKeys.values().stream().noneMatch(ValueSizes::hasHeavyTail))) {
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
            + ", under which alpha is exact."
            + (signed
                ? " A cap takes negative values only within a window, whose sum it bounds at 0."
                : ""));
  }

  @Override
  public ArmTails getLocalValue() {
    return this;
  }

  @Override
  public void resetLocal() {
    arms.clear();
    ofKeys.clear();
  }

  @Override
  public void merge(Accumulator<ArmTails, ArmTails> other) {
    add(other.getLocalValue());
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
