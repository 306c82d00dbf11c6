package io.github.flinksprt.flink.internal;

import io.github.flinksprt.TestState;
import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * For each monitor its id, the length of its state doubled (plus 1 if another follows), and the
 * state's own bytes.
 */
public final class StoredTestSerializer extends FormatSerializer<StoredTest> {
  private static final long serialVersionUID = 1;

  @Override
  public boolean isImmutableType() {
    return false;
  }

  /** The order of the links means nothing, so this and reading may reverse it. */
  @Override
  public StoredTest copy(StoredTest from) {
    StoredTest copy = new StoredTest(from.monitor(), from.state().copy(), null);
    for (StoredTest test = from.next(); test != null; test = test.next()) {
      copy = new StoredTest(test.monitor(), test.state().copy(), copy);
    }
    return copy;
  }

  @Override
  public void serialize(StoredTest first, DataOutputView out) throws IOException {
    for (StoredTest test = first; test != null; test = test.next()) {
      byte[] bytes = test.state().toBytes();
      out.writeInt(test.monitor());
      writeVarint(2L * bytes.length + (test.next() == null ? 0 : 1), out);
      out.write(bytes);
    }
  }

  @Override
  public StoredTest deserialize(DataInputView in) throws IOException {
    StoredTest read = null;
    long header;
    do {
      int monitor = in.readInt();
      header = readVarint(in);
      byte[] bytes = new byte[(int) (header / 2)];
      in.readFully(bytes);
      read = new StoredTest(monitor, TestState.fromBytes(bytes), read);
    } while (header % 2 == 1);
    return read;
  }

  @Override
  public TypeSerializerSnapshot<StoredTest> snapshotConfiguration() {
    return new Snapshot();
  }

  /** Savepoints hold this class's name. */
  public static final class Snapshot extends FormatSnapshot<StoredTest> {
    @Override
    public TypeSerializer<StoredTest> restoreSerializer() {
      return new StoredTestSerializer();
    }
  }
}
