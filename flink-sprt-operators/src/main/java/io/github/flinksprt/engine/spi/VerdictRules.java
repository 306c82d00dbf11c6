package io.github.flinksprt.engine.spi;

import io.github.flinksprt.internal.EvaluatorInternals;
import io.github.flinksprt.internal.ExperimentPlan;
import io.github.flinksprt.internal.VerdictRule;
import java.util.IdentityHashMap;

/** The rule of each key of one monitor. They are made as they are needed, and serve one thread. */
public final class VerdictRules {
  /**
   * A rule.
   *
   * @param fingerprint of all that the key's evidence depends on
   */
  public record OfKey(VerdictRule rule, long fingerprint) {}

  private final ExperimentMonitor monitor;
  private final IdentityHashMap<ExperimentPlan.Arms, OfKey> rules = new IdentityHashMap<>();

  public VerdictRules(ExperimentMonitor monitor) {
    this.monitor = monitor;
  }

  public OfKey of(String key) {
    return rules.computeIfAbsent(
        monitor.plan().armsOf(key),
        arms ->
            new OfKey(
                EvaluatorInternals.get().rule(monitor.plan(), arms),
                arms.fingerprint(monitor.fingerprint())));
  }
}
