package io.github.flinksprt.benchmarks;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Runs the job jar on a real cluster twice: once amid failures, wrong clocks and a pause, and once
 * in peace over the healthy keys' records alone.
 */
public final class Soak {
  private static final int CHUNKS = 15;
  private static final long PAUSE_MILLIS = 17_000;
  private static final int WINDOW_SECONDS = 10;
  private static final String PERIODS =
      "  - {name: sum, value: x, every: 5 s, test: gaussian, h0: 0, h1: 1, sd: 4, progress-every:"
          + " 1}\n";
  private static final String EXPERIMENT =
      "  - {name: whole, test: experiment, unit: visitor, arm: side, control: A, split: {A: 1, B:"
          + " 1}, window: 10 s, max-duration: 40 s, progress-every: 20, goals: [{name: paid, value:"
          + " paid, cap: 3, mde: 0.5, lookback: 10 s}], guardrails: [{name: bought, value: bought,"
          + " cap: 1, margin: 0.6, window: 2 s}]}\n";
  private static final String TIMING = "on-silence: wait\nmax-wait: 20 s\n";
  private static final ObjectMapper JSON = new ObjectMapper();

  /**
   * The events and dead letters that a reader of committed records saw, sorted.
   *
   * @param unaccounted the records that were sent, less those tested and those counted as not, in
   *     the disturbed run by what it emitted and in the other by its counters
   * @param transactionalIds how many the disturbed job added after its start or upgrade
   */
  public record Outcome(
      List<String> undisturbed,
      List<String> disturbed,
      long sent,
      List<Long> unaccounted,
      int transactionalIds,
      boolean leakedSecret) {}

  private final Cluster cluster;
  private final SoakTraffic traffic;
  private final int chunk;

  /** Only an upgrade from state format 1 may change an event. */
  private final boolean fromFormatOne;

  /** Every window that the release has opened ends before this. */
  private Instant releasesWindowsEnd = Instant.MIN;

  private Soak(Cluster cluster, int events, int keys, @Nullable Release from) {
    this.cluster = cluster;
    fromFormatOne = from != null && from.stateFormat() == 1;
    traffic = new SoakTraffic(cluster.topics, keys, from == null);
    chunk = (events + CHUNKS - 1) / CHUNKS;
  }

  /**
   * With a release, the job also begins as that release's jar, is throttled, and loses its
   * JobManager.
   */
  public static Outcome run(
      Path root,
      @Nullable String flinkVersion,
      String backend,
      int events,
      int keys,
      @Nullable Release from)
      throws Exception {
    boolean whole = from != null;
    Path released = from == null ? null : from.jobJar(root);
    Map<String, String> options =
        Map.of(
            "state.backend.type", backend,
            "taskmanager.numberOfTaskSlots", "3",
            "execution.checkpointing.interval", whole ? "2 s" : "1 s",
            "execution.checkpointing.min-pause", "500 ms",
            "heartbeat.interval", "1 s",
            "heartbeat.timeout", "20 s",
            "restart-strategy.exponential-delay.max-backoff", "2 s",
            "high-availability.type", whole ? "zookeeper" : "NONE",
            "high-availability.zookeeper.client.session-timeout", "15 s");
    try (Cluster cluster = new Cluster(root, flinkVersion, options)) {
      cluster.startBroker();
      if (whole) {
        cluster.startZooKeeper();
      }
      cluster.startSession();
      cluster.startTaskManager();
      cluster.topics.create(SoakTraffic.TOPIC, SoakTraffic.PARTITIONS + 1);
      cluster.topics.create(SoakTraffic.HEALTHY_TOPIC, SoakTraffic.PARTITIONS);
      return new Soak(cluster, events, keys, from).compare(released);
    }
  }

  private Outcome compare(@Nullable Path released) throws Exception {
    // A release's periods would have counted the pauses between the chunks, and it has no
    // whole experiments.
    String newer = released == null ? PERIODS + EXPERIMENT : "";
    Path config = config("disturbed", released == null ? newer + TIMING : "");
    String job = cluster.submit(requireNonNullElse(released, cluster.jobJar), config, 2, null);
    traffic.send(chunk);
    Set<String> earlierIds = Set.of();
    if (released != null) {
      sendAfterACheckpoint(job, "upgrading, and throttling the readers");
      String savepoint = cluster.stop(job);
      earlierIds = transactionalIds();
      releasesWindowsEnd = traffic.now().plusSeconds(WINDOW_SECONDS);
      throttle(100_000);
      traffic.send(chunk);
      config = config("disturbed", TIMING);
      job = cluster.submit(cluster.jobJar, config, 2, savepoint);
      awaitRead(job, "disturbed");
      throttle(1e9);
      sendAfterACheckpoint(job, "killing the JobManager");
      cluster.kill("jobmanager");
      cluster.startSession();
    }
    traffic.beginWrongClocks();
    sendAfterACheckpoint(job, "killing the TaskManager");
    cluster.kill("taskmanager");
    cluster.startTaskManager();
    sendAfterACheckpoint(job, "killing the broker");
    cluster.kill("broker");
    cluster.startBroker();
    sendAfterACheckpoint(job, "stopping with a savepoint, to rescale from 2 to 3");
    job = cluster.submit(cluster.jobJar, config, 3, cluster.stop(job));
    traffic.send(chunk);
    awaitRead(job, "disturbed");
    System.err.println("Pausing, and then backfilling.");
    Thread.sleep(PAUSE_MILLIS);
    traffic.backfill(chunk);
    traffic.finish();
    List<String> disturbed = drain(job, "disturbed");
    Set<String> added = new HashSet<>(transactionalIds());
    added.removeAll(earlierIds);

    System.err.println("Running it undisturbed.");
    String calm = cluster.submit(cluster.jobJar, config("undisturbed", newer + TIMING), 1, null);
    List<String> undisturbed = drain(calm, "undisturbed");
    long sent = traffic.sent();
    return new Outcome(
        undisturbed,
        disturbed,
        sent,
        List.of(sent - shownBy(disturbed), sent - countedBy(calm)),
        added.size(),
        cluster.leaksSecret(job));
  }

  private void throttle(double bytesPerSecond) throws Exception {
    cluster.topics.throttle("disturbed-0", bytesPerSecond);
    cluster.topics.throttle("disturbed-1", bytesPerSecond);
  }

  private Set<String> transactionalIds() throws Exception {
    try (Admin admin = cluster.topics.admin()) {
      return admin.listTransactions().all().get().stream()
          .map(TransactionListing::transactionalId)
          .collect(Collectors.toSet());
    }
  }

  /**
   * Counters start again at each restart, so this takes the records tested from the tally's events.
   * Repeats, and the last records with no value, leave no trace.
   */
  private long shownBy(List<String> output) {
    return SoakTraffic.TALLY
            * output.stream().filter(line -> line.contains("\"monitor\":\"tally\"")).count()
        + output.stream().filter(line -> line.contains("\"reason\":")).count()
        + traffic.traceless();
  }

  private long countedBy(String job) throws InterruptedException {
    long total = 0;
    for (JsonNode counter :
        cluster.rest("/jobs/" + job + "/accumulators").path("user-task-accumulators")) {
      if (counter
          .path("name")
          .asText()
          .matches(
              "sprt\\.tally\\.(observations|missing|deadLetters|late|repeated|afterDecision)")) {
        total += counter.path("value").asLong();
      }
    }
    return total;
  }

  private static String inputOf(String name) {
    return name.equals("disturbed") ? SoakTraffic.TOPIC : SoakTraffic.HEALTHY_TOPIC;
  }

  /** An experiment from format 1 has evidence of its own, so it must not come to a decision. */
  private Path config(String output, String more) throws IOException {
    return Files.writeString(
        cluster.folder.resolve(output + ".yaml"),
        "kafka: {bootstrap-servers: '"
            + cluster.topics.servers()
            + "', input: "
            + inputOf(output)
            + ", output: "
            + output
            + ", name: "
            + output
            + ", properties: {ssl.key.password: '${"
            + Cluster.SECRET_VARIABLE
            + "}'}}\n"
            + """
            key: key
            time: ts
            id: id
            max-delay: 5 s
            monitors:
              - {name: bias, value: x, test: gaussian, h0: 0, h1: 0.5, sd: 1, beta: 0.2, after-decision: restart}
              - {name: drift, value: x, test: conformal, false-alarm-every: 100}
              - {name: lift, value: bought, test: ab, arm: arm, control: A, split: {A: 1, B: 1}, %s, unit: user, window: %d s, progress-every: 20}
              - {name: tally, value: x, test: gaussian, h0: 0, h1: 1e-9, sd: 1, progress-every: %d}
            """
                .formatted(
                    fromFormatOne ? "alpha: 1e-15" : "mde: 0.5", WINDOW_SECONDS, SoakTraffic.TALLY)
            + more);
  }

  private void requireAlive(String job) throws InterruptedException {
    if (cluster.rest("/jobs/" + job).path("state").asText().equals("FAILED")) {
      throw new IllegalStateException(
          "The job has failed: "
              + cluster.rest("/jobs/" + job + "/exceptions").findPath("stacktrace").asText());
    }
  }

  private long checkpoints(String job) throws InterruptedException {
    requireAlive(job);
    return cluster.rest("/jobs/" + job + "/checkpoints").path("counts").path("completed").asLong();
  }

  private void waitForCheckpoints(String job, int count) throws Exception {
    cluster.waitUntil(
        "the JobManager knows the job", () -> cluster.rest("/jobs/" + job).has("state"));
    long target = checkpoints(job) + count;
    cluster.waitUntil("a checkpoint completes", () -> checkpoints(job) >= target);
  }

  /**
   * Each failure strikes a job that has recovered from the last, has events in its last checkpoint,
   * and has records in flight.
   */
  private void sendAfterACheckpoint(String job, String next) throws Exception {
    for (int i = 0; i < 2; i++) {
      waitForCheckpoints(job, 1);
      traffic.send(chunk);
    }
    System.err.println("Sent " + traffic.sent() + " records; " + next + ".");
  }

  /** Waits until the job has checkpointed all input. */
  private void awaitRead(String job, String name) throws Exception {
    try (Admin admin = cluster.topics.admin();
        KafkaConsumer<String, String> reader = cluster.topics.reader(inputOf(name))) {
      Map<TopicPartition, Long> ends = reader.endOffsets(reader.assignment());
      cluster.waitUntil(
          "all input is read",
          () -> {
            requireAlive(job);
            Map<TopicPartition, Long> committed = new HashMap<>();
            admin
                .listConsumerGroupOffsets(name)
                .partitionsToOffsetAndMetadata()
                .get()
                .forEach((partition, offset) -> committed.put(partition, offset.offset()));
            return committed.equals(ends);
          });
    }
  }

  /** Stops the job once it has read all input, and returns its events and dead letters. */
  private List<String> drain(String job, String name) throws Exception {
    awaitRead(job, name);
    waitForCheckpoints(job, 2);
    cluster.stop(job);
    List<String> output = new ArrayList<>();
    for (String letter : cluster.topics.values(name + "-dead-letters")) {
      output.add(
          ((ObjectNode) JSON.readTree(letter)).retain("partition", "reason", "content").toString());
    }
    for (String event : cluster.topics.values(name)) {
      output.add(fromFormatOne ? withoutWhatFormatTwoChanged(event) : event);
    }
    output.removeIf(line -> line.contains(SoakTraffic.WRONG));
    Collections.sort(output);
    return output;
  }

  /** The first release placed other bets on an experiment, and did not explain its alarms. */
  private String withoutWhatFormatTwoChanged(String text) throws IOException {
    ObjectNode event = (ObjectNode) JSON.readTree(text);
    // It also queued units that share a time in another order, and gave a direction to means that
    // differ by rounding. Each key's later events show that its totals agree.
    if (event.path("monitor").asText().equals("lift")
        && Instant.parse(event.path("time").asText()).isBefore(releasesWindowsEnd)) {
      event.remove(List.of("estimate", "direction", "arms"));
    }
    return switch (event.path("monitor").asText()) {
      // Its sums are converted, and agree to rounding.
      case "lift" ->
          event
              .put("estimate", event.path("estimate").floatValue())
              .remove(List.of("e_value", "log_e_value", "p_value", "lower", "upper"))
              .toString();
      case "drift" -> event.remove(List.of("value", "expected", "since")).toString();
      default -> text;
    };
  }
}
