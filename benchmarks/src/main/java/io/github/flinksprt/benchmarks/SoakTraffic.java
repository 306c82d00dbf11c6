package io.github.flinksprt.benchmarks;

import io.github.flinksprt.examples.Topics;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * The soak's records, the same in every run, with a count of each kind. One topic gets only those
 * of the healthy keys. The other also has a key whose clock is fast, and a partition that is slow.
 */
final class SoakTraffic {
  static final String TOPIC = "events";
  static final String HEALTHY_TOPIC = "healthy-events";
  static final int PARTITIONS = 3;

  /** In each key with a wrong clock. */
  static final String WRONG = "wrong-clock";

  /** So many records of two keys outvote the last thousand. */
  private static final int CLOSING_RECORDS = 600;

  /**
   * Each key gets a multiple of this many usable records, so that an event at every so many shows
   * them all.
   */
  static final int TALLY = 10;

  private static final long START = 1_700_000_000_000L;

  private record Line(int partition, String text, boolean healthy) {}

  /** Each of them comes back every five seconds, mostly under another key. */
  private static final int VISITORS = 5000;

  private final Topics topics;
  private final boolean hasVisitors;
  private final Random random = new Random(1);
  private final int[] usableByKey;
  private long usable;
  private long repeats;
  private long junk;
  private long closing;
  private boolean wrongClocks;

  SoakTraffic(Topics topics, int keys, boolean hasVisitors) {
    this.hasVisitors = hasVisitors;
    this.topics = topics;
    usableByKey = new int[keys];
  }

  long sent() {
    return usable + repeats + junk + closing;
  }

  /** The healthy records that leave no trace in the output. */
  long traceless() {
    return repeats + closing;
  }

  void beginWrongClocks() {
    wrongClocks = true;
  }

  /** Later than every record that has been sent. */
  Instant now() {
    return Instant.ofEpochMilli(START + usable);
  }

  /**
   * A record a millisecond, each up to 4 s early within the chunk. One in 100 comes twice, and one
   * in 1,000 is followed by junk.
   */
  void send(int count) {
    produce(next(count));
  }

  /** Sends one partition after another, as producers do that resume one by one. */
  void backfill(int count) throws InterruptedException {
    List<Line> lines = next(count);
    for (int partition = 0; partition <= PARTITIONS; partition++) {
      int own = partition;
      produce(lines.stream().filter(line -> line.partition == own).toList());
      Thread.sleep(1000);
    }
  }

  private List<Line> next(int count) {
    List<Line> lines = new ArrayList<>();
    for (long end = usable + count; usable < end; ) {
      add(
          random.nextInt(usableByKey.length),
          Math.min(end - 1, usable + random.nextInt(4000)),
          lines);
      if (wrongClocks && usable % 20 == 0) {
        lines.add(wrongClock(0, usable + 50 * 60_000));
        lines.add(wrongClock(PARTITIONS, usable - 10 * 60_000));
      }
    }
    return lines;
  }

  private static Line wrongClock(int partition, long time) {
    return new Line(
        partition,
        "{\"id\":\"%d\",\"key\":\"%s-%d\",\"ts\":%d,\"x\":0}"
            .formatted(START + time, WRONG, partition, START + time),
        false);
  }

  /**
   * Fills up each key's tally. Then a later time on every partition, in records without values,
   * releases all that waits.
   */
  void finish() {
    List<Line> lines = new ArrayList<>();
    for (int key = 0; key < usableByKey.length; key++) {
      while (usableByKey[key] % TALLY != 0) {
        add(key, usable, lines);
      }
    }
    for (int partition = 0; partition <= PARTITIONS; partition++) {
      for (int i = 0; i < CLOSING_RECORDS; i++) {
        String text = "{\"key\":\"end%d\",\"ts\":%d}".formatted(i % 2, START + usable + 60_000);
        lines.add(new Line(partition, text, partition < PARTITIONS));
      }
    }
    closing = PARTITIONS * CLOSING_RECORDS;
    produce(lines);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Closing the producer waits for every record.
  private void produce(List<Line> lines) {
    try (Producer<String, String> producer = topics.producer()) {
      for (Line line : lines) {
        producer.send(new ProducerRecord<>(TOPIC, line.partition, null, line.text));
        if (line.healthy) {
          producer.send(new ProducerRecord<>(HEALTHY_TOPIC, line.partition, null, line.text));
        }
      }
    }
  }

  /** The fields for a whole experiment, in which B pays more often. */
  private String visit() {
    long visitor = usable % VISITORS;
    boolean treated = visitor % 2 == 1;
    return ",\"visitor\":%d,\"side\":\"%s\",\"paid\":%d"
        .formatted(visitor, treated ? "B" : "A", random.nextInt(10) < (treated ? 7 : 4) ? 1 : 0);
  }

  private void add(int key, long time, List<Line> lines) {
    String record =
        String.format(
            Locale.ROOT,
            "{\"id\":%d,\"key\":\"k%d\",\"ts\":%d,\"x\":%s,\"user\":%d,\"arm\":\"%s\",\"bought\":%d%s}",
            usable,
            key,
            START + time,
            Math.rint(10 * (random.nextGaussian() + 0.5 * (key % 2))) / 10,
            random.nextInt(80),
            random.nextBoolean() ? "A" : "B",
            random.nextInt(2),
            hasVisitors ? visit() : "");
    usable++;
    usableByKey[key]++;
    lines.add(new Line(random.nextInt(PARTITIONS), record, true));
    if (random.nextInt(100) == 0) {
      repeats++;
      lines.add(new Line(random.nextInt(PARTITIONS), record, true));
    }
    if (random.nextInt(1000) == 0) {
      junk++;
      lines.add(new Line(random.nextInt(PARTITIONS), "junk" + junk, true));
    }
  }
}
