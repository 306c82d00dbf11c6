package io.github.flinksprt;

import io.github.flinksprt.internal.kernel.ResultFields;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What a test reports on one key. A number that it lacks, or that is not finite, is empty. */
public class Result {
  /** Why there is a report. Frozen: stored results hold the position, and event ids the name. */
  public enum Type {
    /** The null is rejected. */
    REJECT,
    /** The test has stopped without rejecting. */
    FUTILITY,
    /** The run has ended with no answer: see {@link #reason}. */
    INCONCLUSIVE,
    /** A test that watches for ever has seen a change. */
    ALARM,
    /** The test goes on. */
    PROGRESS,
    /** The input has ended with the test still open. */
    UNDECIDED
  }

  /** Which way the data has moved. Frozen: stored results hold the position. */
  public enum Direction {
    UP,
    DOWN,
    WIDER,
    NARROWER
  }

  /**
   * One arm of an experiment, with its units in this run. Its mean is the level that the estimate
   * compares: a ratio or a quantile where that is the metric, and adjusted for a covariate or a
   * moving split.
   */
  public record Arm(String name, long count, OptionalDouble mean) {}

  /** Version 1 ends after the arms. */
  private static final int VERSION = 2;

  static final String MAX_SAMPLES = "max-samples";

  private final Type type;
  private final long run;
  private final long n;
  private final long seen;
  private final ResultFields fields;

  Result(Type type, TestState state, ResultFields fields) {
    this(type, state.run, state.n, state.seen, fields);
  }

  private Result(Type type, long run, long n, long seen, ResultFields fields) {
    this.type = type;
    this.run = run;
    this.n = n;
    this.seen = seen;
    this.fields = fields;
  }

  /** The same result, for a subclass that adds where it came from. */
  protected Result(Result other) {
    this(other.type, other.run, other.n, other.seen, other.fields);
  }

  public final Type type() {
    return type;
  }

  /** The run, from 1. */
  public final long run() {
    return run;
  }

  /** The observations in this run. */
  public final long n() {
    return n;
  }

  /** The observations that this key's test has taken in all runs. */
  public final long seen() {
    return seen;
  }

  /**
   * The evidence against the null. A boosted test rejects at exactly its threshold, which is {@code
   * 1/alpha}, times the number of treatments in an experiment; an experiment on totals gives all
   * the evidence that it has. Outside experiments it stops for futility at 0: its boosts were paid
   * for by giving up the rest.
   */
  public final OptionalDouble eValue() {
    return finite(fields.eValue);
  }

  /** The natural log of the e-value, which is finite even where that overflows or underflows. */
  public final OptionalDouble logEValue() {
    return finite(fields.logEValue);
  }

  /** The anytime-valid p-value: alpha times the threshold over the largest e-value of the run. */
  public final OptionalDouble pValue() {
    return finite(fields.pValue);
  }

  /**
   * The Shiryaev-Roberts statistic of a test that watches for ever, or for an {@link Anomaly} how
   * many times rarer the value is than an alarm needs. It is no e-value.
   */
  public final OptionalDouble statistic() {
    return finite(fields.statistic);
  }

  public final Optional<Direction> direction() {
    return Optional.ofNullable(fields.direction);
  }

  /** The tested parameter or the relative lift, as observed. Stopping early biases it outwards. */
  public final OptionalDouble estimate() {
    return finite(fields.estimate);
  }

  /**
   * The anytime-valid lower bound on what {@link #estimate} estimates. For a lift, see {@link
   * AbTest}; on a futility stop the bound that rules {@code mde} out has the level beta.
   */
  public final OptionalDouble lower() {
    return finite(fields.lower);
  }

  /**
   * The anytime-valid upper bound on what {@link #estimate} estimates. For a lift, see {@link
   * AbTest}; on a futility stop the bound that rules {@code mde} out has the level beta.
   */
  public final OptionalDouble upper() {
    return finite(fields.upper);
  }

  /** On an alarm, the value that was seen. */
  public final OptionalDouble value() {
    return finite(fields.value);
  }

  /** On an alarm, what is normal for the key, in the units of {@link #value}. */
  public final OptionalDouble expected() {
    return finite(fields.expected);
  }

  /** On an alarm, how many observations ago the change seems to have begun: 0 if with the last. */
  public final OptionalLong since() {
    return fields.since < 0 ? OptionalLong.empty() : OptionalLong.of(fields.since);
  }

  /**
   * Why a run is {@code INCONCLUSIVE}: {@code max-samples}, or {@code split} if an experiment's
   * units contradict its split.
   */
  public final Optional<String> reason() {
    return Optional.ofNullable(fields.reason);
  }

  /** The arm of an experiment that this result is about. */
  public final Optional<String> arm() {
    return Optional.ofNullable(fields.arm);
  }

  /** All arms of an experiment in the order of their names, or none for any other test. */
  public final List<Arm> arms() {
    return Collections.unmodifiableList(fields.arms);
  }

  static OptionalDouble finite(double value) {
    return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
  }

  private double[] numbers() {
    return new double[] {
      fields.eValue,
      fields.logEValue,
      fields.pValue,
      fields.statistic,
      fields.estimate,
      fields.lower,
      fields.upper
    };
  }

  /** Writes the fields of this class, in a form that every later release can read. */
  public final void writeTo(DataOutput out) throws IOException {
    out.writeByte(VERSION);
    out.writeByte(indexOf(Type.values(), type));
    out.writeLong(run);
    out.writeLong(n);
    out.writeLong(seen);
    for (double number : numbers()) {
      out.writeDouble(number);
    }
    out.writeByte(indexOf(Direction.values(), fields.direction));
    out.writeBoolean(fields.arm != null);
    out.writeUTF(arm().orElse(""));
    out.writeInt(fields.arms.size());
    for (Arm arm : fields.arms) {
      out.writeUTF(arm.name());
      out.writeLong(arm.count());
      out.writeDouble(arm.mean().orElse(Double.NaN));
    }
    out.writeDouble(fields.value);
    out.writeDouble(fields.expected);
    out.writeLong(fields.since);
    out.writeUTF(reason().orElse(""));
  }

  private static int indexOf(Object[] values, @Nullable Object value) {
    return Arrays.asList(values).indexOf(value);
  }

  /** Reads what {@link #writeTo} wrote. */
  public static Result readFrom(DataInput in) throws IOException {
    int version = in.readByte();
    if (version < 1 || version > VERSION) {
      throw new IOException(
          "This result has format version "
              + version
              + ", and this release of flink-sprt reads up to version "
              + VERSION
              + ".");
    }
    ResultFields fields = new ResultFields();
    Result result =
        new Result(
            Type.values()[in.readByte()], in.readLong(), in.readLong(), in.readLong(), fields);
    fields.eValue = in.readDouble();
    fields.logEValue = in.readDouble();
    fields.pValue = in.readDouble();
    fields.statistic = in.readDouble();
    fields.estimate = in.readDouble();
    fields.lower = in.readDouble();
    fields.upper = in.readDouble();
    int direction = in.readByte();
    fields.direction = direction < 0 ? null : Direction.values()[direction];
    boolean hasArm = in.readBoolean();
    String arm = in.readUTF();
    fields.arm = hasArm ? arm : null;
    fields.arms = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      fields.arms.add(new Arm(in.readUTF(), in.readLong(), finite(in.readDouble())));
    }
    if (version > 1) {
      fields.value = in.readDouble();
      fields.expected = in.readDouble();
      fields.since = in.readLong();
    }
    String reason =
        version > 1 ? in.readUTF() : result.type == Type.INCONCLUSIVE ? MAX_SAMPLES : "";
    fields.reason = reason.isEmpty() ? null : reason;
    return result;
  }

  @Override
  @SuppressWarnings("EqualsGetClass") // A subclass adds fields, so it never equals a plain result.
  public boolean equals(@Nullable Object other) {
    if (other == null || other.getClass() != getClass()) {
      return false;
    }
    Result that = (Result) other;
    return type == that.type
        && run == that.run
        && n == that.n
        && seen == that.seen
        && Arrays.equals(numbers(), that.numbers())
        && value().equals(that.value())
        && expected().equals(that.expected())
        && fields.since == that.fields.since
        && direction().equals(that.direction())
        && arm().equals(that.arm())
        && reason().equals(that.reason())
        && fields.arms.equals(that.fields.arms);
  }

  @Override
  public int hashCode() {
    return Objects.hash(type.name(), run, seen, fields.arm);
  }

  /** A line for people. Its form may change. */
  @Override
  public String toString() {
    StringBuilder text = new StringBuilder(type + " run=" + run + " n=" + n);
    arm().ifPresent(arm -> text.append(" arm=").append(arm));
    reason().ifPresent(reason -> text.append(" reason=").append(reason));
    direction().ifPresent(direction -> text.append(" direction=").append(direction));
    value().ifPresent(value -> text.append(" value=").append(value));
    expected().ifPresent(value -> text.append(" expected=").append(value));
    since().ifPresent(since -> text.append(" since=").append(since));
    eValue().ifPresent(value -> text.append(" e=").append((float) value));
    estimate().ifPresent(value -> text.append(" estimate=").append((float) value));
    lower().ifPresent(value -> text.append(" lower=").append((float) value));
    upper().ifPresent(value -> text.append(" upper=").append((float) value));
    return text.toString();
  }
}
