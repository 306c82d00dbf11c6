package io.github.flinksprt.flink.internal;

import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/** A {@link KeyClock}: its five times, and then its rows. */
final class KeyClockSerializer extends FormatSerializer<KeyClock> {
  private static final long serialVersionUID = 1;

  @Override
  public boolean isImmutableType() {
    return false;
  }

  @Override
  public KeyClock copy(KeyClock from) {
    return from.copy();
  }

  @Override
  public void serialize(KeyClock clock, DataOutputView out) throws IOException {
    out.writeLong(clock.now);
    out.writeLong(clock.oldestWaiting);
    out.writeLong(clock.notBefore);
    out.writeLong(clock.timer);
    out.writeLong(clock.lastSweep);
    writeBytes(clock.held, out);
  }

  @Override
  public KeyClock deserialize(DataInputView in) throws IOException {
    KeyClock clock = new KeyClock();
    clock.now = in.readLong();
    clock.oldestWaiting = in.readLong();
    clock.notBefore = in.readLong();
    clock.timer = in.readLong();
    clock.lastSweep = in.readLong();
    clock.held = readBytes(in);
    return clock;
  }

  @Override
  public TypeSerializerSnapshot<KeyClock> snapshotConfiguration() {
    return new Snapshot();
  }

  /** Savepoints hold this class's name. */
  public static final class Snapshot extends FormatSnapshot<KeyClock> {
    @Override
    public TypeSerializer<KeyClock> restoreSerializer() {
      return new KeyClockSerializer();
    }
  }
}
