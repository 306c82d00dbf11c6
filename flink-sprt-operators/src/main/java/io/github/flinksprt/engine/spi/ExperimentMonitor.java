package io.github.flinksprt.engine.spi;

import static io.github.flinksprt.internal.Checks.require;
import static java.util.Objects.requireNonNull;

import io.github.flinksprt.Experiment;
import io.github.flinksprt.internal.EvaluatorInternals;
import io.github.flinksprt.internal.ExperimentPlan;
import io.github.flinksprt.internal.Hashes;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/**
 * A named {@link Experiment}, as the engine runs it on every key.
 *
 * @param stateName identifies its state
 * @param source says what its data is; evidence from another source is not continued
 * @param timed whether the times of rows come from the data
 * @param progressEvery the milliseconds between reports of progress, or 0
 */
public record ExperimentMonitor(
    String name,
    String stateName,
    ExperimentPlan plan,
    String source,
    boolean timed,
    long progressEvery)
    implements Named, Serializable {
  private static final int ID_DIGITS = 8;

  public ExperimentMonitor {
    require(timed || !plan.needsTime(), "window, trials, decide-every and max-duration need time");
  }

  public static ExperimentPlan planOf(Experiment experiment) {
    return EvaluatorInternals.get().plan(experiment);
  }

  /** Frozen. */
  @Override
  public int stateId() {
    return (int) Hashes.mix(0, stateName);
  }

  /** Frozen. It does not depend on the arms, so an override resets no other key. */
  @Override
  public int tag() {
    return (int) Hashes.mix(fingerprint(), stateName);
  }

  /** Of all that the evidence depends on, but for the arms. Frozen. */
  public long fingerprint() {
    return plan.fingerprint(Hashes.mix(timed ? 1 : 0, source));
  }

  /** When the windows end that this reading may open. */
  public long[] windowEnds(Reading reading, long time) {
    return plan.joins() && requireNonNull(reading.parts()).isExposure()
        ? Arrays.stream(plan.windows()).map(window -> EventTime.after(time, window)).toArray()
        : new long[0];
  }

  /** The arms of all its keys. */
  public List<String> arms() {
    return Stream.concat(Stream.of(plan.arms()), plan.overrides().values().stream())
        .flatMap(arms -> arms.names().stream())
        .distinct()
        .sorted()
        .toList();
  }

  /**
   * A record as the join takes it. Its key is this monitor's id and the unit, and its one reading
   * names the record's own key in the place of the unit. Frozen: savepoints hold such keys.
   */
  public BoundRecord byUnit(BoundRecord record, Reading reading) {
    return new BoundRecord(
        HexFormat.of().toHexDigits(stateId()) + requireNonNull(reading.unit()),
        record.row.with(List.of(reading.withUnit(record.key))),
        null,
        record.content);
  }

  /** The {@link #stateId} in a key of the join. */
  public static int stateIdIn(String joinKey) {
    return HexFormat.fromHexDigits(joinKey, 0, ID_DIGITS);
  }

  public static String unitIn(String joinKey) {
    return joinKey.substring(ID_DIGITS);
  }
}
