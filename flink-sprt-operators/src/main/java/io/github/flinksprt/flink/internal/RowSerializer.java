package io.github.flinksprt.flink.internal;

import io.github.flinksprt.Observation;
import java.io.IOException;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.apache.flink.types.StringValue;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Row}. The row and each reading start with a byte that says which optional parts follow,
 * so a plain reading takes 13 bytes.
 */
public final class RowSerializer extends FormatSerializer<Row> {
  public static final TypeInformation<Row> TYPE =
      new FormatTypeInfo<>(Row.class, new RowSerializer());

  private static final long serialVersionUID = 1;

  // Parts of a row.
  private static final int TIME = 1;
  private static final int ID = 2;
  private static final int CONTENT = 4;

  // Parts of a reading.
  private static final int VALUE = 1;
  private static final int FORECAST = 2;
  private static final int ARM = 4;
  private static final int UNIT = 8;
  private static final int CUT_SHORT = 32;

  private static final int PROBLEM = 16;

  private static int flag(@Nullable Object part, int flag) {
    return part == null ? 0 : flag;
  }

  private static void writeIfPresent(@Nullable String text, DataOutputView out) throws IOException {
    if (text != null) {
      StringValue.writeString(text, out);
    }
  }

  private static @Nullable String readIf(int parts, int flag, DataInputView in) throws IOException {
    return (parts & flag) == 0 ? null : StringValue.readString(in);
  }

  @Override
  public void serialize(Row row, DataOutputView out) throws IOException {
    out.write(
        (row.time == Row.NO_TIME ? 0 : TIME)
            | flag(row.id, ID)
            | flag(row.problem, PROBLEM)
            | flag(row.content, CONTENT));
    StringValue.writeString(row.key, out);
    if (row.time != Row.NO_TIME) {
      out.writeLong(row.time);
    }
    writeVarint(row.partition, out);
    writeVarint(row.offset, out);
    writeIfPresent(row.id, out);
    writeVarint(row.readings.length, out);
    for (Reading reading : row.readings) {
      write(reading, out);
    }
    writeIfPresent(row.problem, out);
    if (row.content != null) {
      writeBytes(row.content, out);
    }
  }

  private static void write(Reading reading, DataOutputView out) throws IOException {
    Observation observation = reading.observation();
    String arm = observation == null ? null : observation.arm();
    boolean forecast = observation != null && !Double.isNaN(observation.h0());
    out.write(
        flag(observation, VALUE)
            | (forecast ? FORECAST : 0)
            | (observation != null && observation.cutShort() ? CUT_SHORT : 0)
            | flag(arm, ARM)
            | flag(reading.unit(), UNIT)
            | flag(reading.problem(), PROBLEM));
    out.writeInt(reading.tag());
    if (observation != null) {
      out.writeDouble(observation.value());
      if (forecast) {
        out.writeDouble(observation.h0());
        out.writeDouble(observation.h1());
        out.writeDouble(observation.sd());
      }
    }
    writeIfPresent(arm, out);
    writeIfPresent(reading.unit(), out);
    writeIfPresent(reading.problem(), out);
  }

  @Override
  public Row deserialize(DataInputView in) throws IOException {
    int parts = in.readByte();
    String key = StringValue.readString(in);
    long time = (parts & TIME) == 0 ? Row.NO_TIME : in.readLong();
    int partition = (int) readVarint(in);
    long offset = readVarint(in);
    String id = readIf(parts, ID, in);
    Reading[] readings = new Reading[(int) readVarint(in)];
    for (int i = 0; i < readings.length; i++) {
      readings[i] = read(in);
    }
    return new Row(
        key,
        time,
        partition,
        offset,
        id,
        readings,
        readIf(parts, PROBLEM, in),
        (parts & CONTENT) == 0 ? null : readBytes(in));
  }

  private static Reading read(DataInputView in) throws IOException {
    int parts = in.readByte();
    int tag = in.readInt();
    Observation observation = null;
    if ((parts & VALUE) != 0) {
      observation = new Observation().value(in.readDouble());
      if ((parts & FORECAST) != 0) {
        observation.h0(in.readDouble()).h1(in.readDouble()).sd(in.readDouble());
      }
      observation.cutShort((parts & CUT_SHORT) != 0).arm(readIf(parts, ARM, in));
    }
    return new Reading(tag, observation, readIf(parts, UNIT, in), readIf(parts, PROBLEM, in));
  }

  @Override
  public TypeSerializerSnapshot<Row> snapshotConfiguration() {
    return new Snapshot();
  }

  /** Savepoints hold this class's name. */
  public static final class Snapshot extends FormatSnapshot<Row> {
    @Override
    public TypeSerializer<Row> restoreSerializer() {
      return new RowSerializer();
    }
  }
}
