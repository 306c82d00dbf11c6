package io.github.flinksprt.examples;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Locale;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * The demo's made-up records: a week of two web servers, and one day of scales, sensors and
 * experiments, the same every time.
 */
final class DemoTraffic {
  static final String STORY =
      """
      2 web servers with a daily cycle; web-2 loses three quarters of its requests at 10:00 on the last day
      6 scales, of which scale-2 and scale-5 read high
      20 sensors; sensor-03 rises after 1,200 readings, sensor-11 falls after 800, sensor-17 gets noisy after 1,500
      3 experiments on the same users: checkout sells 25% more, banner does nothing, and search has four times the errors
      """;

  private static final long START = Instant.parse("2026-01-05T00:00:00Z").toEpochMilli();
  static final int TICKS = 2000;
  private static final int TICKS_PER_DAY = 2160;
  private static final int WEEK_BEFORE = 7 * TICKS_PER_DAY;
  private static final int OUTAGE = 900;
  private static final int USERS_PER_TICK = 5;
  private static final int TICKS_TO_OUTCOME = 3;

  private record Outcome(int tick, int user, String event) {}

  private final Random random = new Random(0);
  private final Random requests = new Random(1);
  private final Random users = new Random(2);
  private final Queue<Outcome> outcomes = new ArrayDeque<>();
  private final Producer<String, String> producer;
  private final String topic;
  private long sent;

  DemoTraffic(Producer<String, String> producer, String topic) {
    this.producer = producer;
    this.topic = topic;
  }

  /** Creates the topic, fills it, and returns the number of records. */
  static long send(Topics topics, String topic) throws ExecutionException, InterruptedException {
    topics.create(topic, 3);
    try (Producer<String, String> producer = topics.producer()) {
      DemoTraffic traffic = new DemoTraffic(producer, topic);
      traffic.history();
      for (int tick = 0; tick < TICKS; tick++) {
        traffic.tick(tick);
      }
      return traffic.sent;
    }
  }

  /** The week before the story, in which only the servers run. */
  void history() {
    for (int tick = -WEEK_BEFORE; tick < 0; tick++) {
      servers(tick);
    }
  }

  /** The records of 40 seconds. The story takes {@link #TICKS} of them, from 0. */
  void tick(int tick) {
    servers(tick);
    instruments(tick);
    experiments(tick);
  }

  /** A reading that is no number, as a dead letter to look at. */
  void faultyReading(int tick) {
    record(tick, "sensor", "sensor-08", "\"value\":\"offline\"");
  }

  /**
   * One record per request. Traffic peaks at noon, and the outage leaves as much as there is at
   * night.
   */
  private void servers(int tick) {
    double rate = 2 - 1.2 * Math.cos(2 * Math.PI * tick / TICKS_PER_DAY);
    for (String server : List.of("web-1", "web-2")) {
      double share = server.equals("web-2") && tick >= OUTAGE && tick < OUTAGE + 180 ? 0.25 : 1;
      for (double at = requests.nextExponential();
          at < rate * share;
          at += requests.nextExponential()) {
        record(tick, "request", server, "\"status\":200");
      }
    }
  }

  private void instruments(int tick) {
    for (int scale = 1; scale <= 6 && tick < 100; scale++) {
      record(
          tick,
          "scale",
          "scale-" + scale,
          "\"value\":" + (random.nextGaussian() + (scale % 3 == 2 ? 0.7 : 0)));
    }
    for (int sensor = 1; sensor <= 20; sensor++) {
      double shift = sensor == 3 && tick >= 1200 ? 1.5 : sensor == 11 && tick >= 800 ? -0.8 : 0;
      double noise = sensor == 17 && tick >= 1500 ? 2 : 1;
      record(
          tick,
          "sensor",
          String.format(Locale.ROOT, "sensor-%02d", sensor),
          "\"value\":" + (40 + sensor + shift + noise * random.nextGaussian()));
    }
  }

  /** Each user is in all three experiments. A purchase or an error comes later, and names none. */
  private void experiments(int tick) {
    while (!outcomes.isEmpty() && outcomes.element().tick <= tick) {
      Outcome due = outcomes.remove();
      ofUser(tick, due.user, "\"event\":\"" + due.event + "\"");
    }
    for (int user = tick * USERS_PER_TICK; user < (tick + 1) * USERS_PER_TICK; user++) {
      boolean newCheckout = expose(tick, user, "checkout");
      expose(tick, user, "banner");
      boolean newSearch = expose(tick, user, "search");
      if (users.nextDouble() < (newCheckout ? 0.375 : 0.3)) {
        outcomes.add(new Outcome(tick + TICKS_TO_OUTCOME, user, "purchase"));
      }
      if (users.nextDouble() < (newSearch ? 0.12 : 0.03)) {
        outcomes.add(new Outcome(tick + TICKS_TO_OUTCOME, user, "error"));
      }
    }
  }

  /** Returns whether the user is treated. */
  private boolean expose(int tick, int user, String experiment) {
    boolean treated = users.nextBoolean();
    ofUser(tick, user, "\"name\":\"" + experiment + "\",\"arm\":\"" + (treated ? "B" : "A") + "\"");
    return treated;
  }

  private void ofUser(int tick, int user, String fields) {
    produce(tick, "user", "user-" + user, "\"user\":" + user + "," + fields);
  }

  private void record(int tick, String kind, String name, String fields) {
    produce(tick, kind, name, "\"name\":\"" + name + "\"," + fields);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Closing the producer waits for every record.
  private void produce(int tick, String kind, String key, String fields) {
    producer.send(
        new ProducerRecord<>(
            topic,
            key,
            "{\"ts\":" + (START + 40_000L * tick) + ",\"kind\":\"" + kind + "\"," + fields + "}"));
    sent++;
  }
}
