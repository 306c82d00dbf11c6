package io.github.flinksprt.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class RealMetricsIT extends OnKafka {
  private static final String COUNTS = "key: host\ntime: ts\nmax-delay: 0 s\nidle-after: 1 s\n";

  private static String request(String host, long millis) {
    return "{\"host\":\"" + host + "\",\"ts\":" + millis + "}";
  }

  private static List<String> requests(int from, int to, Map<String, Double> shares) {
    List<String> records = new ArrayList<>();
    Random random = new Random(from);
    for (long second = from * 3600L; second < to * 3600L; second += 5) {
      for (String host : new TreeSet<>(shares.keySet())) {
        if (random.nextDouble()
            < shares.get(host)
                * 0.25
                * (1 + 0.5 * Math.sin(2 * Math.PI * (double) second / 86_400))) {
          records.add(request(host, 1_767_571_200_000L + 1000 * second));
        }
      }
    }
    return records;
  }

  @Test
  void lostTrafficAndSilenceAlarmAcrossARestore() throws Exception {
    topics.create("requests", 1);
    send("requests", 1, requests(0, 7 * 24, Map.of("fine", 1.0, "drained", 1.0, "silent", 1.0)));
    send("requests", 1, List.of("marker"));
    String settings =
        COUNTS
            + "monitors: [{name: m, test: anomaly, every: 1 h, aggregate: count, false-alarm-every:"
            + " 365 d, direction: decrease}]\n";
    Job job = submit(config("requests", "", settings.replace("1 s", "1 h")));
    awaitRecords("requests-out-dead-letters", 1);
    String savepoint = job.stop(folder);

    send("requests", 1, requests(7 * 24, 7 * 24 + 4, Map.of("fine", 1.0, "drained", 0.25)));
    submit(
        config("requests", "", "  execution.state-recovery.path: " + savepoint + "\n" + settings),
        "--parallelism",
        "2");
    assertThat(Checkout.fields(awaitRecords("requests-out", 2), "key", "direction", "time"))
        .allMatch(alarm -> alarm.matches("(drained|silent) down 2026-01-12T0[123]:00:00Z"))
        .hasSize(2);
  }

  @Test
  void aQuietTopicGivesZerosUntilExpiryAlsoAcrossARestore() throws Exception {
    topics.create("quiet", 2);
    send("quiet", 1, List.of(request("a", 1_700_000_000_100L), request("a", 1_700_000_000_200L)));
    String settings =
        COUNTS
            + "expire-after: 8 s\n"
            + "monitors: [{name: m, test: gaussian, h0: 0, h1: 1e-9, sd: 1, every: 1 s, aggregate:"
            + " count, max-samples: 1, after-decision: restart}]\n";
    Job job = submit(config("quiet", "", settings));
    awaitRecords("quiet-out", 2);
    String savepoint = job.stop(folder);
    submit(config("quiet", "", "  execution.state-recovery.path: " + savepoint + "\n" + settings));
    awaitRecords("quiet-out", 8);
    Thread.sleep(3000);
    assertThat(Checkout.fields(topics.values("quiet-out"), "seen", "estimate"))
        .containsExactly("1 2.0", "2 0.0", "3 0.0", "4 0.0", "5 0.0", "6 0.0", "7 0.0", "8 0.0");
  }
}
