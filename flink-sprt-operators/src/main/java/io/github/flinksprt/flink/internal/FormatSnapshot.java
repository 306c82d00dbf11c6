package io.github.flinksprt.flink.internal;

import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializerSchemaCompatibility;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * Records the version of the state format in a savepoint, and refuses one that it does not know.
 */
abstract class FormatSnapshot<T> implements TypeSerializerSnapshot<T> {
  private static final int VERSION = 1;

  @Override
  public final int getCurrentVersion() {
    return VERSION;
  }

  @Override
  public final void writeSnapshot(DataOutputView out) {}

  @Override
  public final void readSnapshot(int version, DataInputView in, ClassLoader loader)
      throws IOException {
    if (version != VERSION) {
      throw new IOException(
          "This state has format version "
              + version
              + ", and this release of flink-sprt reads version "
              + VERSION
              + ". Restore it with the release that wrote it, or a later one.");
    }
  }

  @Override
  public final TypeSerializerSchemaCompatibility<T> resolveSchemaCompatibility(
      TypeSerializerSnapshot<T> old) {
    return getClass().isInstance(old)
        ? TypeSerializerSchemaCompatibility.compatibleAsIs()
        : TypeSerializerSchemaCompatibility.incompatible();
  }
}
