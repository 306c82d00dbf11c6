package io.github.flinksprt.flink.internal;

import io.github.flinksprt.TestState;
import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/** A {@link TestState} as its length and its own bytes. */
public final class TestStateSerializer extends FormatSerializer<TestState> {
  private static final long serialVersionUID = 1;

  @Override
  public boolean isImmutableType() {
    return false;
  }

  @Override
  public TestState copy(TestState from) {
    return from.copy();
  }

  @Override
  public void serialize(TestState state, DataOutputView out) throws IOException {
    writeBytes(state.toBytes(), out);
  }

  @Override
  public TestState deserialize(DataInputView in) throws IOException {
    return TestState.fromBytes(readBytes(in));
  }

  @Override
  public TypeSerializerSnapshot<TestState> snapshotConfiguration() {
    return new Snapshot();
  }

  /** Savepoints hold this class's name. */
  public static final class Snapshot extends FormatSnapshot<TestState> {
    @Override
    public TypeSerializer<TestState> restoreSerializer() {
      return new TestStateSerializer();
    }
  }
}
