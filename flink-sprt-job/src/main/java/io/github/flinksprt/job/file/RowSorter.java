package io.github.flinksprt.job.file;

import io.github.flinksprt.flink.internal.Row;
import io.github.flinksprt.job.pipeline.RowSpool;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Sorts any number of rows in bounded memory: sorted runs go to temporary files, and are merged.
 */
final class RowSorter implements Closeable {
  /** A rough count of the bytes that rows may take on the heap. */
  private static final long BUDGET = 64 << 20;

  private final long budget;

  private final List<Row> rows = new ArrayList<>();
  private final List<RowSpool> runs = new ArrayList<>();
  private long used;

  RowSorter() {
    this(BUDGET);
  }

  RowSorter(long budget) {
    this.budget = budget;
  }

  void add(Row row) throws IOException {
    rows.add(row);
    used +=
        160
            + 2L * row.key.length()
            + 160L * row.readings.length
            + (row.content == null ? 0 : row.content.length);
    if (used > budget) {
      spill();
    }
  }

  private void spill() throws IOException {
    rows.sort(Row.ORDER);
    RowSpool run = new RowSpool();
    runs.add(run);
    for (Row row : rows) {
      run.write(row);
    }
    rows.clear();
    used = 0;
  }

  void drain(InputFile.RowSink sink) throws IOException {
    record Head(Row row, RowSpool run) {}
    spill();
    PriorityQueue<Head> heads = new PriorityQueue<>(Comparator.comparing(Head::row, Row.ORDER));
    for (RowSpool run : runs) {
      Row first = run.read();
      if (first != null) {
        heads.add(new Head(first, run));
      }
    }
    for (Head head = heads.poll(); head != null; head = heads.poll()) {
      sink.accept(head.row);
      Row next = head.run.read();
      if (next != null) {
        heads.add(new Head(next, head.run));
      }
    }
  }

  @Override
  public void close() throws IOException {
    for (RowSpool run : runs) {
      run.close();
    }
  }
}
