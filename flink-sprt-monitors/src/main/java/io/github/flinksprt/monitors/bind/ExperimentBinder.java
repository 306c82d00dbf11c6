package io.github.flinksprt.monitors.bind;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.Observation;
import io.github.flinksprt.engine.ExperimentValidator;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.internal.ExperimentPlan;
import io.github.flinksprt.internal.UnitParts;
import io.github.flinksprt.monitors.fields.Field;
import io.github.flinksprt.monitors.fields.Fields;
import io.github.flinksprt.monitors.fields.UnusableException;
import io.github.flinksprt.monitors.kinds.ExperimentConfig;
import io.github.flinksprt.monitors.kinds.Inputs;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes a whole experiment's reading from the current record. */
final class ExperimentBinder {
  private record MetricBinder(ConditionCheck where, List<NumberBinder> numbers) {}

  final String name;
  final ExperimentValidator validator;
  private final ExperimentPlan plan;
  private final List<String> usualArms;
  private final Spelling spelling;
  private final ConditionCheck where;
  private final ConditionCheck exposure;
  private final Field arm;
  private final @Nullable Field unit;
  private final SplitBinder split;
  private final MetricBinder[] metrics;

  /** Of the record that was last read, if that got so far. */
  private @Nullable String armName;

  ExperimentBinder(ExperimentConfig config, Fields fields, Spelling spelling) {
    this.spelling = spelling;
    name = config.name();
    plan = config.plan();
    usualArms = plan.arms().names();
    validator = new ExperimentValidator(config.monitor());
    Inputs inputs = config.inputs();
    where = new ConditionCheck(inputs.where(), fields);
    exposure = new ConditionCheck(config.exposure(), fields);
    arm = fields.wantText(requireNonNull(inputs.arm()));
    unit = inputs.unit() == null ? null : fields.wantText(inputs.unit());
    split = new SplitBinder(inputs.split(), usualArms, fields);
    metrics =
        config.metrics().stream()
            .map(
                metric ->
                    new MetricBinder(
                        new ConditionCheck(metric.where(), fields),
                        List.of(NumberBinder.of(metric, false, fields))))
            .toArray(MetricBinder[]::new);
  }

  /** Null if the record, which may have no key, is not for this monitor. */
  @Nullable Reading read(@Nullable String key) throws UnusableException {
    armName = null;
    if (!where.holds()) {
      return null;
    }
    ExperimentPlan.Arms own = key == null ? null : plan.overrides().get(key);
    armName = arm.identifierOrMissing(own == null ? usualArms : own.names());
    // Without a unit, a record that has values and no arm is a faulty exposure.
    boolean exposes = (armName != null || unit == null) && exposure.holds();
    if (!exposes && unit == null) {
      return null;
    }
    Observation record = new Observation().arm(armName);
    if (exposes && own == null) {
      split.read(record);
    }
    UnitParts parts = new UnitParts(metrics.length).exposure(exposes);
    for (int i = 0; i < metrics.length; i++) {
      read(i, parts);
    }
    String unitName = unit == null ? null : unit.identifierOrMissing(List.of());
    return validator.read(key, unitName == null ? null : spelling.unit(unitName), record, parts);
  }

  /** The covariate is the exposure's, which need not meet the metric's {@code where}. */
  private void read(int metric, UnitParts parts) throws UnusableException {
    boolean meant = metrics[metric].where.holds();
    if (!meant && unit == null) {
      parts.exclude(metric);
    }
    for (NumberBinder number : metrics[metric].numbers) {
      if (number.role() == Inputs.Role.COVARIATE) {
        parts.covariate(metric, parts.isExposure() ? number.read() : Double.NaN);
      } else if (meant && number.role() == Inputs.Role.VALUE) {
        parts.value(metric, number.read());
      } else if (meant) {
        parts.per(metric, number.read());
      }
    }
  }

  /** The reading of the record that {@link #read} could not read. */
  Reading refuse(String reason) {
    return validator.unusable(reason, armName);
  }
}
