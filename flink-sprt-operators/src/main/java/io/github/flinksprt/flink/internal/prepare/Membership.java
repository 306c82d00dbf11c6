package io.github.flinksprt.flink.internal.prepare;

import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.UnitParts;
import io.github.flinksprt.internal.Varints;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.apache.flink.types.StringValue;
import org.jspecify.annotations.Nullable;

/** One unit's place in one experiment. Frozen: the order in which it is written. */
final class Membership {
  final String experiment;

  /** The time of the exposure, or until then of the first record with an arm. */
  long since;

  /** Null until the exposure. */
  @Nullable String arm;

  double @Nullable [] split;

  /** The sums and the covariates; null once the last window has closed. */
  @Nullable UnitParts sums;

  /** How many of the lengths of window have passed. */
  int closed;

  Membership(String experiment, long since) {
    this.experiment = experiment;
    this.since = since;
  }

  boolean hasOpenWindow() {
    return arm != null && sums != null;
  }

  Observation armAndSplit() {
    Observation unit = new Observation().arm(arm);
    return split == null ? unit : unit.split(split);
  }

  void writeTo(DataOutput out) throws IOException {
    StringValue.writeString(experiment, out);
    out.writeLong(since);
    out.writeBoolean(arm != null);
    StringValue.writeString(arm == null ? "" : arm, out);
    out.writeBoolean(sums != null);
    if (sums != null) {
      sums.writeTo(out);
      out.writeByte(closed);
      Varints.write(split == null ? 0 : split.length, out::write);
      for (int i = 0; split != null && i < split.length; i++) {
        out.writeDouble(split[i]);
      }
    }
  }

  static Membership readFrom(DataInput in) throws IOException {
    Membership member = new Membership(StringValue.readString(in), in.readLong());
    boolean exposed = in.readBoolean();
    String arm = StringValue.readString(in);
    member.arm = exposed ? arm : null;
    if (in.readBoolean()) {
      member.sums = UnitParts.readFrom(in);
      member.closed = in.readByte();
      double[] split = new double[(int) Varints.read(in::readByte)];
      for (int i = 0; i < split.length; i++) {
        split[i] = in.readDouble();
      }
      member.split = split.length == 0 ? null : split;
    }
    return member;
  }
}
