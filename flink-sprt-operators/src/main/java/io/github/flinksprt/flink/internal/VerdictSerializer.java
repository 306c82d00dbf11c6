package io.github.flinksprt.flink.internal;

import io.github.flinksprt.Result;
import io.github.flinksprt.Scorecard;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.flink.Verdict;
import java.io.IOException;
import java.lang.reflect.Type;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.apache.flink.api.common.typeinfo.TypeInfoFactory;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.apache.flink.types.StringValue;

/** Serializes a {@link Verdict}: each field in the order of the constructors. */
public final class VerdictSerializer extends FormatSerializer<Verdict> {
  private static final long serialVersionUID = 1;
  private static final int VERSION = 1;

  public VerdictSerializer() {
    this(VERSION);
  }

  private VerdictSerializer(int version) {
    super(version);
  }

  public static TypeInformation<Verdict> type() {
    return new FormatTypeInfo<>(Verdict.class, new VerdictSerializer());
  }

  @Override
  public void serialize(Verdict event, DataOutputView out) throws IOException {
    Scorecard card = event.scorecard();
    write(out, event.type().name(), card.verdict().orElse(""), card.arm());
    out.writeLong(card.n());
    out.writeLong(card.seen());
    out.writeInt(card.metrics().size());
    for (Scorecard.Line line : card.metrics()) {
      write(out, line.name(), line.role(), line.status());
      out.writeBoolean(line.absolute());
      for (OptionalDouble number : List.of(line.estimate(), line.lower(), line.upper())) {
        out.writeDouble(number.orElse(Double.NaN));
      }
      out.writeInt(line.arms().size());
      for (Result.Arm arm : line.arms()) {
        write(out, arm.name());
        out.writeLong(arm.count());
        out.writeDouble(arm.mean().orElse(Double.NaN));
      }
    }
    out.writeLong(card.nextLook().map(Instant::toEpochMilli).orElse(EventTime.NONE));
    out.writeBoolean(card.doubtfulSplit());
    out.writeLong(event.run());
    write(out, event.id(), event.monitor(), event.key());
    out.writeLong(event.time().map(Instant::toEpochMilli).orElse(EventTime.NONE));
  }

  private static void write(DataOutputView out, String... texts) throws IOException {
    for (String text : texts) {
      StringValue.writeString(text, out);
    }
  }

  @Override
  public Verdict deserialize(DataInputView in) throws IOException {
    return new Verdict(
        Verdict.Type.valueOf(text(in)),
        new Scorecard(
            Optional.of(text(in)).filter(verdict -> !verdict.isEmpty()),
            text(in),
            in.readLong(),
            in.readLong(),
            lines(in),
            time(in),
            in.readBoolean()),
        in.readLong(),
        text(in),
        text(in),
        text(in),
        time(in).orElse(null));
  }

  private static List<Scorecard.Line> lines(DataInputView in) throws IOException {
    List<Scorecard.Line> lines = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      lines.add(
          new Scorecard.Line(
              text(in),
              text(in),
              text(in),
              in.readBoolean(),
              number(in),
              number(in),
              number(in),
              arms(in)));
    }
    return lines;
  }

  private static List<Result.Arm> arms(DataInputView in) throws IOException {
    List<Result.Arm> arms = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      arms.add(new Result.Arm(text(in), in.readLong(), number(in)));
    }
    return arms;
  }

  private static String text(DataInputView in) throws IOException {
    return StringValue.readString(in);
  }

  private static OptionalDouble number(DataInputView in) throws IOException {
    double number = in.readDouble();
    return Double.isNaN(number) ? OptionalDouble.empty() : OptionalDouble.of(number);
  }

  private static Optional<Instant> time(DataInputView in) throws IOException {
    long time = in.readLong();
    return time == EventTime.NONE ? Optional.empty() : Optional.of(Instant.ofEpochMilli(time));
  }

  @Override
  public TypeSerializerSnapshot<Verdict> snapshotConfiguration() {
    return new Snapshot(version);
  }

  /** Frozen: savepoints hold this class's name. */
  public static final class Snapshot extends FormatSnapshot<Verdict> {
    public Snapshot() {
      this(VERSION);
    }

    private Snapshot(int version) {
      super(version, VERSION, VerdictSerializer::new);
    }
  }

  /** Gives every stream of these events this serializer. */
  public static final class Factory extends TypeInfoFactory<Verdict> {
    @Override
    public TypeInformation<Verdict> createTypeInfo(
        Type type, Map<String, TypeInformation<?>> parameters) {
      return type();
    }
  }
}
