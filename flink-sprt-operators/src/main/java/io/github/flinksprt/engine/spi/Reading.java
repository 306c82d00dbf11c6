package io.github.flinksprt.engine.spi;

import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.UnitParts;
import io.github.flinksprt.internal.Varints;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.apache.flink.types.StringValue;
import org.jspecify.annotations.Nullable;

/**
 * What one record holds for one monitor: an observation, a problem, or neither if its value is
 * missing. It is not changed once made.
 *
 * @param tag the monitor's {@link Monitor#tag}
 * @param refusedArm with a problem, the record's arm if that could be read
 * @param parts for a whole experiment, the numbers. The observation then has the arm and the split,
 *     and the value 1 if they would change any sum, or else 0.
 */
public record Reading(
    int tag,
    @Nullable Observation observation,
    @Nullable String unit,
    @Nullable String problem,
    @Nullable String refusedArm,
    @Nullable UnitParts parts) {
  // Frozen: the flags of the stored form.
  private static final int VALUE = 1;
  private static final int FORECAST = 2;
  private static final int ARM = 4;
  private static final int UNIT = 8;
  private static final int PROBLEM = 16;
  private static final int CUT_SHORT = 32;
  private static final int EXTRAS = 64;
  private static final int SPLIT = 128;

  /** No reading has these flags. They say that its parts come first, and then its own flags. */
  private static final int PARTS = VALUE | PROBLEM;

  public Reading(
      int tag, @Nullable Observation observation, @Nullable String unit, @Nullable String problem) {
    this(tag, observation, unit, problem, null, null);
  }

  public static Reading refused(int tag, @Nullable String problem, @Nullable String arm) {
    return new Reading(tag, null, null, problem, arm, null);
  }

  /** For a whole experiment. It keeps the observation and the parts. */
  public static Reading of(
      int tag, Observation armAndSplit, @Nullable String unit, UnitParts parts) {
    return new Reading(tag, armAndSplit.value(parts.addsToAny() ? 1 : 0), unit, null, null, parts);
  }

  Reading withUnit(String other) {
    return new Reading(tag, observation, other, problem, refusedArm, parts);
  }

  /** The arm that the record names, whether or not it is usable. */
  public @Nullable String arm() {
    return observation == null ? refusedArm : observation.arm();
  }

  /**
   * Whether it has no value. It may still have an observation, which shows a monitor of counts that
   * the key is alive.
   */
  public boolean isMissing() {
    return observation == null ? problem == null : Double.isNaN(observation.value());
  }

  /**
   * Writes a byte of flags, the tag, and the parts that the flags name: 13 bytes for a plain value.
   */
  public void writeTo(DataOutput out) throws IOException {
    if (parts != null) {
      out.write(PARTS);
      parts.writeTo(out);
    }
    String arm = arm();
    boolean forecast = observation != null && !Double.isNaN(observation.h0());
    boolean extras =
        observation != null
            && !(Double.isNaN(observation.covariate())
                && Double.isNaN(observation.per())
                && Double.isNaN(observation.trials()));
    double[] split = observation == null ? null : observation.split();
    out.write(
        (extras ? EXTRAS : 0)
            | (split != null ? SPLIT : 0)
            | (observation != null ? VALUE : 0)
            | (forecast ? FORECAST : 0)
            | (observation != null && observation.cutShort() ? CUT_SHORT : 0)
            | (arm != null ? ARM : 0)
            | (unit != null ? UNIT : 0)
            | (problem != null ? PROBLEM : 0));
    out.writeInt(tag);
    if (observation != null) {
      out.writeDouble(observation.value());
      if (forecast) {
        out.writeDouble(observation.h0());
        out.writeDouble(observation.h1());
        out.writeDouble(observation.sd());
      }
      if (extras) {
        out.writeDouble(observation.covariate());
        out.writeDouble(observation.per());
        out.writeDouble(observation.trials());
      }
      if (split != null) {
        Varints.write(split.length, out::write);
        for (double weight : split) {
          out.writeDouble(weight);
        }
      }
    }
    writeIfPresent(arm, out);
    writeIfPresent(unit, out);
    writeIfPresent(problem, out);
  }

  /** Reads what {@link #writeTo} wrote. */
  public static Reading readFrom(DataInput in) throws IOException {
    int parts = in.readByte();
    UnitParts ofUnit = parts == PARTS ? UnitParts.readFrom(in) : null;
    parts = ofUnit == null ? parts : in.readByte();
    int tag = in.readInt();
    Observation observation = null;
    if ((parts & VALUE) != 0) {
      observation = new Observation().value(in.readDouble());
      if ((parts & FORECAST) != 0) {
        observation.h0(in.readDouble()).h1(in.readDouble()).sd(in.readDouble());
      }
      if ((parts & EXTRAS) != 0) {
        observation.covariate(in.readDouble()).per(in.readDouble()).trials(in.readDouble());
      }
      if ((parts & SPLIT) != 0) {
        double[] split = new double[(int) Varints.read(in::readByte)];
        for (int arm = 0; arm < split.length; arm++) {
          split[arm] = in.readDouble();
        }
        observation.split(split);
      }
      observation.cutShort((parts & CUT_SHORT) != 0).arm(readIf(parts, ARM, in));
    }
    String refusedArm = observation == null ? readIf(parts, ARM, in) : null;
    return new Reading(
        tag, observation, readIf(parts, UNIT, in), readIf(parts, PROBLEM, in), refusedArm, ofUnit);
  }

  private static void writeIfPresent(@Nullable String text, DataOutput out) throws IOException {
    if (text != null) {
      StringValue.writeString(text, out);
    }
  }

  private static @Nullable String readIf(int parts, int flag, DataInput in) throws IOException {
    return (parts & flag) == 0 ? null : StringValue.readString(in);
  }
}
