package io.github.flinksprt.engine;

import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Observation;
import io.github.flinksprt.SampleRatioTest;
import io.github.flinksprt.engine.spi.CompiledMonitor;
import io.github.flinksprt.engine.spi.Monitor;
import io.github.flinksprt.engine.spi.Periods;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.Extras;
import org.jspecify.annotations.Nullable;

/**
 * Checks one monitor's observations, and makes each a usable, missing or unusable {@link Reading}.
 * No later stage checks them again.
 */
public final class ObservationValidator {
  private final Monitor monitor;
  private final Evaluator evaluator;
  private final int tag;
  private final boolean needsValue;
  private final boolean emptyIsZero;
  private final boolean watchesRate;
  private final @Nullable String anyArm;
  private final Reading missing;
  private final Extras extras;
  private final double[] evenSplit;

  public ObservationValidator(Monitor monitor) {
    this.monitor = monitor;
    CompiledMonitor compiled = CompiledMonitor.of(monitor);
    this.evaluator = compiled.evaluator();
    this.tag = compiled.tag();
    this.needsValue = !(monitor.test() instanceof SampleRatioTest);
    this.anyArm = monitor.test().arms().stream().findFirst().orElse(null);
    this.evenSplit = monitor.test().arms().stream().mapToDouble(arm -> 1).toArray();
    this.extras = monitor.extras();
    this.emptyIsZero = compiled.emptyIsZero();
    this.watchesRate = monitor.watchesRate();
    this.missing = new Reading(tag, null, null, null);
  }

  public Reading missing() {
    return missing;
  }

  public Reading unusable(String problem) {
    return unusable(problem, null);
  }

  public Reading unusable(String problem, @Nullable String arm) {
    return Reading.refused(tag, problem, arm);
  }

  /** The reading keeps the observation, so the caller must not reuse it. */
  public Reading read(Observation observation, @Nullable String unit) {
    if (monitor.timed()) {
      // The engine sets the true time, and a test that needs one must not miss it here.
      observation.time(0);
    }
    Periods periods = monitor.periods();
    if (emptyIsZero && Double.isNaN(observation.value())) {
      return new Reading(tag, observation, null, null);
    }
    if (periods != null && periods.statistic() == Periods.Statistic.COUNT) {
      observation.value(1);
    }
    boolean windowed = monitor.window() > 0;
    boolean noArm = anyArm != null && observation.arm() == null;
    boolean noValue = Double.isNaN(observation.value());
    boolean noPer = extras.per() && Double.isNaN(observation.per());
    // Within a window, a record may bring only a part of its unit.
    boolean incomplete = windowed ? noArm && noValue && (noPer || !extras.per()) : noValue || noPer;
    // Exposures and conversions share topics, so to a test of the split a record may well lack an
    // arm.
    if ((needsValue ? incomplete : noArm)
        || (extras.trials() && Double.isNaN(observation.trials()))) {
      return missing;
    }
    if (monitor.perUnit() && unit == null) {
      return unusable("the record has no unit", observation.arm());
    }
    if (noArm && !windowed) {
      return unusable("the record has no arm");
    }
    if (watchesRate && observation.per() == 0) {
      return readWithoutDenominator(observation, unit);
    }
    if (noValue) {
      observation.value(0);
    }
    if (noPer) {
      observation.per(0);
    }
    String problem = evaluator.problem(windowed ? asPartOfASum(observation) : observation);
    return problem != null
        ? unusable(problem, observation.arm())
        : new Reading(tag, observation, unit, null);
  }

  /**
   * Within a window the unit's first record has given the arm and the split, so only the numbers
   * are judged. A refund takes back what a purchase could add.
   */
  private Observation asPartOfASum(Observation part) {
    if (part.arm() != null && !(part.value() < 0 || part.per() < 0)) {
      return part;
    }
    Observation sizes = part.copy().value(Math.abs(part.value())).per(Math.abs(part.per()));
    return part.arm() == null ? sizes.arm(anyArm).split(evenSplit) : sizes;
  }

  /** A period adds it to its sums. By itself, 0 of 0 is no news, and more than that no rate. */
  private Reading readWithoutDenominator(Observation observation, @Nullable String unit) {
    if (monitor.periods() == null) {
      return observation.value() == 0
          ? missing
          : unusable("per is 0, but the value is " + Checks.show(observation.value()));
    }
    String problem = evaluator.problem(observation.copy().per(1));
    return problem != null ? unusable(problem) : new Reading(tag, observation, unit, null);
  }
}
