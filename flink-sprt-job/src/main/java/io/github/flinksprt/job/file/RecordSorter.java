package io.github.flinksprt.job.file;

import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.Row;
import io.github.flinksprt.formats.file.InputFile;
import io.github.flinksprt.formats.io.Spool;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeutils.TypeSerializer;

/**
 * Sorts any number of records in bounded memory: sorted runs go to temporary files, and are merged.
 */
final class RecordSorter implements Closeable {
  /** A rough count of the bytes that records may take on the heap. */
  private static final long BUDGET = 64 << 20;

  static final Comparator<BoundRecord> BY_TIME = (a, b) -> Row.ORDER.compare(a.row, b.row);

  private final TypeSerializer<BoundRecord> serializer =
      BoundRecord.TYPE.createSerializer(new SerializerConfigImpl());
  private final Comparator<BoundRecord> order;
  private final long budget;

  private final List<BoundRecord> records = new ArrayList<>();
  private final List<Spool<BoundRecord>> runs = new ArrayList<>();
  private long used;

  RecordSorter(Comparator<BoundRecord> order) {
    this(order, BUDGET);
  }

  RecordSorter(Comparator<BoundRecord> order, long budget) {
    this.order = order;
    this.budget = budget;
  }

  void add(BoundRecord record) throws IOException {
    records.add(record);
    used +=
        160
            + 2L * record.key.length()
            + 160L * record.row.readings.length
            + (record.content == null ? 0 : record.content.length);
    if (used > budget) {
      spill();
    }
  }

  private void spill() throws IOException {
    records.sort(order);
    Spool<BoundRecord> run = new Spool<>(serializer::serialize, serializer::deserialize);
    runs.add(run);
    for (BoundRecord record : records) {
      run.write(record);
    }
    records.clear();
    used = 0;
  }

  void drain(InputFile.RecordSink sink) throws IOException {
    record Head(BoundRecord record, Spool<BoundRecord> run, int order) {}
    spill();
    // Records of one line have one position, and keep their order.
    PriorityQueue<Head> heads =
        new PriorityQueue<>(
            Comparator.comparing(Head::record, order).thenComparingInt(Head::order));
    for (Spool<BoundRecord> run : runs) {
      BoundRecord first = run.read();
      if (first != null) {
        heads.add(new Head(first, run, heads.size()));
      }
    }
    for (Head head = heads.poll(); head != null; head = heads.poll()) {
      sink.accept(head.record);
      BoundRecord next = head.run.read();
      if (next != null) {
        heads.add(new Head(next, head.run, head.order));
      }
    }
  }

  @Override
  public void close() throws IOException {
    for (Spool<BoundRecord> run : runs) {
      run.close();
    }
  }
}
