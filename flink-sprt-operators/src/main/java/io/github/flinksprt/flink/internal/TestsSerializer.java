package io.github.flinksprt.flink.internal;

import io.github.flinksprt.TestState;
import io.github.flinksprt.internal.Varints;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * Serializes the {@link PackedTests} of a key, which has at least one. For each monitor it writes
 * its id, the length of its state doubled (plus 1 if another follows), and the state's own bytes.
 */
public final class TestsSerializer extends FormatSerializer<double[]> {
  private static final long serialVersionUID = 1;

  /**
   * The content has its own version byte. This one makes an earlier release refuse the whole
   * restore.
   */
  private static final int VERSION = 2;

  public TestsSerializer() {
    this(VERSION);
  }

  private TestsSerializer(int version) {
    super(version);
  }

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
      Varints.write(
          2L * bytes.length + (PackedTests.next(tests, entry) < tests.length ? 1 : 0), out::write);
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
      header = Varints.read(in::readByte);
      byte[] bytes = new byte[(int) (header / 2)];
      in.readFully(bytes);
      states.add(TestState.fromBytes(bytes));
    } while (header % 2 == 1);
    return PackedTests.of(monitors, states);
  }

  @Override
  public TypeSerializerSnapshot<double[]> snapshotConfiguration() {
    return new Snapshot(version);
  }

  /** Frozen: savepoints hold this class's name. */
  public static final class Snapshot extends FormatSnapshot<double[]> {
    public Snapshot() {
      this(VERSION);
    }

    private Snapshot(int version) {
      super(version, VERSION, TestsSerializer::new);
    }
  }
}
