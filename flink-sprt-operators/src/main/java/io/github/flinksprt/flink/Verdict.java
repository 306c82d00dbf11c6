package io.github.flinksprt.flink;

import io.github.flinksprt.Scorecard;
import io.github.flinksprt.engine.spi.MonitorEvent;
import io.github.flinksprt.flink.internal.VerdictSerializer;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import org.apache.flink.api.common.typeinfo.TypeInfo;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Scorecard} of one treatment, with the monitor, key and time that it belongs to. It is
 * immutable.
 */
@TypeInfo(VerdictSerializer.Factory.class)
public final class Verdict implements MonitorEvent {
  /** Why there is a report. Frozen: stored events hold the name, and so do their ids. */
  public enum Type {
    /** The treatment's one verdict. */
    VERDICT,
    /** The experiment goes on. */
    PROGRESS,
    /** The input has ended with the treatment still open. */
    UNDECIDED
  }

  private final Type type;
  private final Scorecard scorecard;
  private final long run;
  private final String id;
  private final String monitor;
  private final String key;
  private final @Nullable Instant time;

  /** {@link ExperimentStream} makes these; a test of code that consumes them may too. */
  public Verdict(
      Type type,
      Scorecard scorecard,
      long run,
      String id,
      String monitor,
      String key,
      @Nullable Instant time) {
    this.type = type;
    this.scorecard = scorecard;
    this.run = run;
    this.id = id;
    this.monitor = monitor;
    this.key = key;
    this.time = time;
  }

  public Type type() {
    return type;
  }

  public Scorecard scorecard() {
    return scorecard;
  }

  /** From 1. A change of the experiment's settings begins another. */
  public long run() {
    return run;
  }

  /** The same on every replay, and different for each event. */
  @Override
  public String id() {
    return id;
  }

  @Override
  public String monitor() {
    return monitor;
  }

  @Override
  public String key() {
    return key;
  }

  /**
   * The time of the record, or the end of the window or period, that led to this. Empty at the end
   * of the input.
   */
  @Override
  public Optional<Instant> time() {
    return Optional.ofNullable(time);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Verdict that
        && type == that.type
        && scorecard.equals(that.scorecard)
        && run == that.run
        && id.equals(that.id)
        && monitor.equals(that.monitor)
        && key.equals(that.key)
        && Objects.equals(time, that.time);
  }

  @Override
  public int hashCode() {
    return id.hashCode();
  }

  @Override
  public String toString() {
    return monitor + " " + key + " " + type + " " + scorecard;
  }
}
