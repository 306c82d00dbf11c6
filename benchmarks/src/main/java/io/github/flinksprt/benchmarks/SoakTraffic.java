package io.github.flinksprt.benchmarks;

import io.github.flinksprt.examples.Topics;
import java.time.Instant;
import java.util.Locale;
import java.util.Random;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** The soak's records, the same in every run, with a count of each kind. */
final class SoakTraffic {
  static final String TOPIC = "events";
  static final int PARTITIONS = 3;

  /**
   * Each key gets a multiple of this many usable records, so that an event at every so many shows
   * them all.
   */
  static final int TALLY = 10;

  private static final long START = 1_700_000_000_000L;

  private final Topics topics;
  private final Random random = new Random(1);
  private final int[] usableByKey;
  private long usable;
  private long repeats;
  private long junk;

  SoakTraffic(Topics topics, int keys) {
    this.topics = topics;
    usableByKey = new int[keys];
  }

  long sent() {
    return usable + repeats + junk;
  }

  /** Later than every record that has been sent. */
  Instant now() {
    return Instant.ofEpochMilli(START + usable);
  }

  long repeats() {
    return repeats;
  }

  /**
   * A record a millisecond, each up to 4 s early within the chunk. One in 100 comes twice, and one
   * in 1,000 is followed by junk.
   */
  void send(int count) {
    long end = usable + count;
    try (Producer<String, String> producer = topics.producer()) {
      while (usable < end) {
        send(
            random.nextInt(usableByKey.length),
            Math.min(end - 1, usable + random.nextInt(4000)),
            producer);
      }
    }
  }

  /**
   * Fills up each key's tally. Then a later time on every partition, in a record without values,
   * releases all that waits.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // Closing the producer waits for every record.
  void finish() {
    try (Producer<String, String> producer = topics.producer()) {
      for (int key = 0; key < usableByKey.length; key++) {
        while (usableByKey[key] % TALLY != 0) {
          send(key, usable, producer);
        }
      }
      for (int partition = 0; partition < PARTITIONS; partition++) {
        producer.send(
            new ProducerRecord<>(
                TOPIC, partition, null, "{\"ts\":" + (START + usable + 3_600_000) + "}"));
      }
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Closing the producer waits for every record.
  private void send(int key, long time, Producer<String, String> producer) {
    String record =
        String.format(
            Locale.ROOT,
            "{\"id\":%d,\"key\":\"k%d\",\"ts\":%d,\"x\":%s,\"user\":%d,\"arm\":\"%s\",\"bought\":%d}",
            usable,
            key,
            START + time,
            Math.rint(10 * (random.nextGaussian() + 0.5 * (key % 2))) / 10,
            random.nextInt(80),
            random.nextBoolean() ? "A" : "B",
            random.nextInt(2));
    usable++;
    usableByKey[key]++;
    producer.send(new ProducerRecord<>(TOPIC, random.nextInt(PARTITIONS), null, record));
    if (random.nextInt(100) == 0) {
      repeats++;
      producer.send(new ProducerRecord<>(TOPIC, random.nextInt(PARTITIONS), null, record));
    }
    if (random.nextInt(1000) == 0) {
      junk++;
      producer.send(new ProducerRecord<>(TOPIC, random.nextInt(PARTITIONS), null, "junk"));
    }
  }
}
