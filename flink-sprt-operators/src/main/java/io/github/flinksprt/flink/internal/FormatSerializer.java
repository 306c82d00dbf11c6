package io.github.flinksprt.flink.internal;

import io.github.flinksprt.internal.Varints;
import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/** The base of our serializers. Each reads and writes one version of its own format. */
abstract class FormatSerializer<T> extends TypeSerializer<T> {
  private static final long serialVersionUID = 1;

  /** The latest, unless a snapshot of an earlier release has restored this serializer. */
  final int version;

  FormatSerializer(int version) {
    this.version = version;
  }

  @Override
  public boolean isImmutableType() {
    return true;
  }

  @Override
  public T copy(T from) {
    return from;
  }

  @Override
  public final T copy(T from, T reuse) {
    return copy(from);
  }

  @Override
  public final TypeSerializer<T> duplicate() {
    return this;
  }

  /** Flink passes this only as {@code reuse}, which is ignored. */
  @Override
  public final @Nullable T createInstance() {
    return null;
  }

  @Override
  public final int getLength() {
    return -1;
  }

  @Override
  public final T deserialize(T reuse, DataInputView in) throws IOException {
    return deserialize(in);
  }

  @Override
  public final void copy(DataInputView in, DataOutputView out) throws IOException {
    serialize(deserialize(in), out);
  }

  @Override
  @SuppressWarnings("EqualsGetClass") // Each class has a format of its own.
  public final boolean equals(@Nullable Object other) {
    return other != null
        && other.getClass() == getClass()
        && ((FormatSerializer<?>) other).version == version;
  }

  @Override
  public final int hashCode() {
    return getClass().getName().hashCode();
  }

  static void writeBytes(byte[] bytes, DataOutputView out) throws IOException {
    Varints.write(bytes.length, out::write);
    out.write(bytes);
  }

  static byte[] readBytes(DataInputView in) throws IOException {
    byte[] bytes = new byte[(int) Varints.read(in::readByte)];
    in.readFully(bytes);
    return bytes;
  }
}
