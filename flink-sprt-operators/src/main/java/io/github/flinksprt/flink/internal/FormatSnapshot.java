package io.github.flinksprt.flink.internal;

import java.io.IOException;
import java.util.function.IntFunction;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSchemaCompatibility;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * Records in a savepoint which version of its format a serializer wrote. On a restore it gives a
 * serializer for that version, has Flink migrate an earlier one, and refuses a later one.
 */
abstract class FormatSnapshot<T> implements TypeSerializerSnapshot<T> {
  private final int latest;
  private final IntFunction<TypeSerializer<T>> serializerOfVersion;
  private int version;

  FormatSnapshot(int version, int latest, IntFunction<TypeSerializer<T>> serializerOfVersion) {
    this.version = version;
    this.latest = latest;
    this.serializerOfVersion = serializerOfVersion;
  }

  static void requireKnown(int version, int latest) throws IOException {
    if (version < 1 || version > latest) {
      throw new IOException(
          "This state has format version "
              + version
              + ", and this release of flink-sprt reads up to version "
              + latest
              + ". Restore it with the release that wrote it, or a later one.");
    }
  }

  @Override
  public final int getCurrentVersion() {
    return version;
  }

  @Override
  public final void writeSnapshot(DataOutputView out) {}

  @Override
  public final void readSnapshot(int stored, DataInputView in, ClassLoader loader)
      throws IOException {
    requireKnown(stored, latest);
    version = stored;
  }

  @Override
  public final TypeSerializer<T> restoreSerializer() {
    return serializerOfVersion.apply(version);
  }

  @Override
  public final TypeSerializerSchemaCompatibility<T> resolveSchemaCompatibility(
      TypeSerializerSnapshot<T> old) {
    if (!getClass().isInstance(old)) {
      return TypeSerializerSchemaCompatibility.incompatible();
    }
    return old.getCurrentVersion() == version
        ? TypeSerializerSchemaCompatibility.compatibleAsIs()
        : TypeSerializerSchemaCompatibility.compatibleAfterMigration();
  }
}
