package io.github.flinksprt.job.file;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.engine.spi.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class RecordSorterTest {
  @Test
  void mergesManyRunsByTimeAndThenByLine() throws IOException {
    long[] times = new Random(1).longs(50_000, 0, 1000).toArray();
    List<Long> lines = new ArrayList<>();
    try (RecordSorter sorter = new RecordSorter(RecordSorter.BY_TIME, 1 << 20)) {
      for (int line = 0; line < times.length; line++) {
        sorter.add(
            new BoundRecord(
                "key", new Row(times[line], 0, line, null, new Reading[0]), null, null));
      }
      sorter.drain(record -> lines.add(record.row.offset));
    }
    assertThat(lines)
        .isEqualTo(
            LongStream.range(0, times.length)
                .boxed()
                .sorted(Comparator.comparingLong(line -> times[line.intValue()]))
                .toList());
  }
}
