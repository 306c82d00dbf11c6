package io.github.flinksprt.flink.internal;

import io.github.flinksprt.TestState;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * The {@link PackedTests} of a key, which has at least one. For each monitor it writes its id, the
 * length of its state doubled (plus 1 if another follows), and the state's own bytes.
 */
public final class TestsSerializer extends FormatSerializer<double[]> {
  private static final long serialVersionUID = 1;

  @Override
  public boolean isImmutableType() {
    return false;
  }

  @Override
  public double[] copy(double[] from) {
    return from.clone();
  }

  @Override
  public void serialize(double[] tests, DataOutputView out) throws IOException {
    TestState state = PackedTests.blank();
    for (int entry = 0; entry < tests.length; entry = PackedTests.next(tests, entry)) {
      PackedTests.read(tests, entry, state);
      byte[] bytes = state.toBytes();
      out.writeInt(PackedTests.monitor(tests, entry));
      writeVarint(2L * bytes.length + (PackedTests.next(tests, entry) < tests.length ? 1 : 0), out);
      out.write(bytes);
    }
  }

  @Override
  public double[] deserialize(DataInputView in) throws IOException {
    List<Integer> monitors = new ArrayList<>();
    List<TestState> states = new ArrayList<>();
    long header;
    do {
      monitors.add(in.readInt());
      header = readVarint(in);
      byte[] bytes = new byte[(int) (header / 2)];
      in.readFully(bytes);
      states.add(TestState.fromBytes(bytes));
    } while (header % 2 == 1);
    return PackedTests.of(monitors, states);
  }

  @Override
  public TypeSerializerSnapshot<double[]> snapshotConfiguration() {
    return new Snapshot();
  }

  /** Savepoints hold this class's name. */
  public static final class Snapshot extends FormatSnapshot<double[]> {
    @Override
    public TypeSerializer<double[]> restoreSerializer() {
      return new TestsSerializer();
    }
  }
}
