package io.github.flinksprt.flink;

import java.nio.file.Path;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.checkpoint.SavepointType;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;
import org.apache.flink.streaming.util.OperatorSnapshotUtil;

/** Savepoints of one operator as files, in the canonical form that every state backend opens. */
final class Savepoints {
  private Savepoints() {}

  static void write(AbstractStreamOperatorTestHarness<?> harness, Path file) throws Exception {
    OperatorSnapshotUtil.writeStateHandle(take(harness), file.toString());
  }

  static OperatorSubtaskState take(AbstractStreamOperatorTestHarness<?> harness) throws Exception {
    return harness
        .snapshotWithLocalState(1, 1, SavepointType.savepoint(SavepointFormatType.CANONICAL))
        .getJobManagerOwnedState();
  }

  static OperatorSubtaskState fixture(String name) throws Exception {
    return OperatorSnapshotUtil.readStateHandle("src/test/resources/" + name + ".snapshot");
  }
}
