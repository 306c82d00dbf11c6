package io.github.flinksprt.flink.internal;

import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** One input record, reduced to what the monitors need. It is not changed once made. */
public final class Row {
  public static final long NO_TIME = Long.MIN_VALUE;

  /** By time, then by place in the source, and never by value. */
  public static final Comparator<Row> ORDER =
      (a, b) ->
          a.time != b.time
              ? Long.compare(a.time, b.time)
              : a.partition != b.partition
                  ? Integer.compare(a.partition, b.partition)
                  : Long.compare(a.offset, b.offset);

  public final String key;
  public final long time;

  /** The Kafka partition, or the number of the file. */
  public final int partition;

  /** The Kafka offset, or the line. */
  public final long offset;

  public final @Nullable String id;
  public final Reading[] readings;

  /** Why this is a dead letter. Some of its readings may still be usable. */
  public final @Nullable String problem;

  /** The original record, while it may yet become a dead letter. */
  public final byte @Nullable [] content;

  public Row(
      String key,
      long time,
      int partition,
      long offset,
      @Nullable String id,
      Reading[] readings,
      @Nullable String problem,
      byte @Nullable [] content) {
    this.key = key;
    this.time = time;
    this.partition = partition;
    this.offset = offset;
    this.id = id;
    this.readings = readings;
    this.problem = problem;
    this.content = content;
  }

  /** How many of its readings hold an observation. */
  public int usable() {
    int usable = 0;
    for (Reading reading : readings) {
      usable += reading.observation() == null ? 0 : 1;
    }
    return usable;
  }

  public Row withReadings(Reading[] others) {
    return new Row(key, time, partition, offset, id, others, null, content);
  }

  public Row asDeadLetter(String reason) {
    return new Row(key, time, partition, offset, id, new Reading[0], reason, content);
  }

  /** Without what a keyed buffer has no use for. */
  Row slim() {
    return new Row("", time, partition, offset, id, readings, null, null);
  }
}
