package io.github.flinksprt.job.pipeline;

import io.github.flinksprt.Scorecard;
import java.util.Optional;
import java.util.SortedSet;
import java.util.concurrent.ConcurrentSkipListSet;
import org.apache.flink.api.common.accumulators.Accumulator;

/**
 * Names the guardrails that let a treatment ship while they were 0 in both arms. That is right for
 * a canary without errors, but no test can tell it from a condition that matches nothing.
 */
final class EmptyGuardrails implements Accumulator<Scorecard, EmptyGuardrails> {
  private static final long serialVersionUID = 1;

  private final SortedSet<String> names = new ConcurrentSkipListSet<>();
  private int warned;

  static String accumulator(String monitor) {
    return "sprt." + monitor + ".emptyGuardrails";
  }

  @Override
  public void add(Scorecard card) {
    if (card.verdict().filter("ship"::equals).isEmpty()) {
      return;
    }
    for (Scorecard.Line line : card.metrics()) {
      if (line.role().equals("guardrail")
          && line.arms().stream().allMatch(arm -> arm.mean().orElse(Double.NaN) == 0)) {
        names.add(line.name());
      }
    }
  }

  /** The warning, unless this has given it before. */
  Optional<String> newWarning() {
    Optional<String> warning = warned == names.size() ? Optional.empty() : warning();
    warned = names.size();
    return warning;
  }

  Optional<String> warning() {
    return Optional.of(
            "a treatment shipped with a guardrail that is 0 in both arms: "
                + String.join(", ", names)
                + ". Unless you expect that, check its value and its where: one that matches"
                + " nothing passes whatever the treatment does.")
        .filter(any -> !names.isEmpty());
  }

  @Override
  public EmptyGuardrails getLocalValue() {
    return this;
  }

  @Override
  public void resetLocal() {
    names.clear();
  }

  @Override
  public void merge(Accumulator<Scorecard, EmptyGuardrails> other) {
    names.addAll(other.getLocalValue().names);
  }

  @Override
  public EmptyGuardrails clone() {
    EmptyGuardrails copy = new EmptyGuardrails();
    copy.merge(this);
    return copy;
  }

  @Override
  public String toString() {
    return names.toString();
  }
}
