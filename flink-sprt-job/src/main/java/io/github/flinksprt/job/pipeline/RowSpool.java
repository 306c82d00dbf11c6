package io.github.flinksprt.job.pipeline;

import io.github.flinksprt.flink.internal.Row;
import io.github.flinksprt.flink.internal.RowSerializer;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Queue;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.util.FileUtils;
import org.jspecify.annotations.Nullable;

/** Rows in a temporary file: all are written, then all are read. Closing deletes it. */
public final class RowSpool implements Closeable {
  private static final int BLOCK = 1 << 16;

  private final RowSerializer serializer = new RowSerializer();
  private final DataOutputSerializer pending = new DataOutputSerializer(BLOCK);
  private final DataInputDeserializer block = new DataInputDeserializer();
  private final Queue<Integer> blockSizes = new ArrayDeque<>();
  private final FileChannel file;
  private boolean reading;

  public RowSpool() throws IOException {
    file =
        FileChannel.open(
            Files.createTempFile("flink-sprt-", ".rows"),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE);
  }

  public void write(Row row) throws IOException {
    serializer.serialize(row, pending);
    if (pending.length() >= BLOCK) {
      flush();
    }
  }

  private void flush() throws IOException {
    blockSizes.add(pending.length());
    FileUtils.writeCompletely(file, pending.wrapAsByteBuffer());
    pending.clear();
  }

  /** The next row, or null. */
  public @Nullable Row read() throws IOException {
    if (!reading) {
      reading = true;
      flush();
      file.position(0);
    }
    while (block.available() == 0) {
      Integer size = blockSizes.poll();
      if (size == null) {
        return null;
      }
      block.setBuffer(Channels.newInputStream(file).readNBytes(size));
    }
    return serializer.deserialize(block);
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
