package io.github.flinksprt.flink.internal;

import io.github.flinksprt.engine.spi.MonitorEvent;
import io.github.flinksprt.engine.spi.OpeningAlarm;
import io.github.flinksprt.flink.Recovered;
import io.github.flinksprt.flink.Verdict;
import java.io.IOException;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/** Serializes a {@link MonitorEvent}: a byte for its class, and then the event. */
public final class MonitorEventSerializer extends FormatSerializer<MonitorEvent> {
  private static final long serialVersionUID = 1;
  private static final int VERSION = 1;

  private static final int DECISION = 0;
  private static final int RECOVERED = 1;
  private static final int OPENING_ALARM = 2;
  private static final int VERDICT = 3;
  private static final VerdictSerializer VERDICTS = new VerdictSerializer();
  private static final DecisionSerializer DECISIONS = new DecisionSerializer();
  private static final RecoveredSerializer RECOVERIES = new RecoveredSerializer();

  public MonitorEventSerializer() {
    this(VERSION);
  }

  private MonitorEventSerializer(int version) {
    super(version);
  }

  public static TypeInformation<MonitorEvent> type() {
    return new FormatTypeInfo<>(MonitorEvent.class, new MonitorEventSerializer());
  }

  @Override
  public void serialize(MonitorEvent event, DataOutputView out) throws IOException {
    if (event instanceof Recovered recovered) {
      out.writeByte(RECOVERED);
      RECOVERIES.serialize(recovered, out);
    } else if (event instanceof Verdict verdict) {
      out.writeByte(VERDICT);
      VERDICTS.serialize(verdict, out);
    } else {
      out.writeByte(event instanceof OpeningAlarm ? OPENING_ALARM : DECISION);
      DECISIONS.serialize(OpeningAlarm.unwrap(event), out);
    }
  }

  @Override
  public MonitorEvent deserialize(DataInputView in) throws IOException {
    return switch (in.readByte()) {
      case RECOVERED -> RECOVERIES.deserialize(in);
      case VERDICT -> VERDICTS.deserialize(in);
      case OPENING_ALARM -> new OpeningAlarm(DECISIONS.deserialize(in));
      default -> DECISIONS.deserialize(in);
    };
  }

  @Override
  public TypeSerializerSnapshot<MonitorEvent> snapshotConfiguration() {
    return new Snapshot(version);
  }

  /** Frozen: savepoints hold this class's name. */
  public static final class Snapshot extends FormatSnapshot<MonitorEvent> {
    public Snapshot() {
      this(VERSION);
    }

    private Snapshot(int version) {
      super(version, VERSION, MonitorEventSerializer::new);
    }
  }
}
