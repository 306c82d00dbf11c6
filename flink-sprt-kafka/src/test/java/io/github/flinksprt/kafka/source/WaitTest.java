package io.github.flinksprt.kafka.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksprt.kafka.config.Timing;
import io.github.flinksprt.kafka.time.Wait;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Each wait shows in a gauge and in the log, and {@code max-wait} ends it. */
class WaitTest {
  private static final Duration SECOND = Duration.ofSeconds(1);
  private static final String GAUGE = "topic.in.partition.1.cause.%s.waitSeconds";

  private final SourceRig rig = new SourceRig();

  @AfterEach
  void close() throws Exception {
    rig.close();
  }

  private long now() {
    return rig.kafka.clock().millis();
  }

  /** Partition 0 has two healthy keys, and partition 1 one key that is that far behind. */
  private void run(int seconds, long behind) throws Exception {
    for (int i = 0; i < seconds; i++) {
      rig.produce("in", 0, "a", "b");
      rig.produceAt("in", 1, "c", now() - behind);
      rig.run(SECOND);
    }
  }

  private void start(String... settings) throws Exception {
    rig.kafka.create("in", 2);
    rig.config("time: ts", "max-delay: 1 s", "idle-after: 2 s", String.join("\n", settings))
        .start(2);
  }

  @Test
  void aSlowPartitionHoldsTimeBackUntilMaxWait() throws Exception {
    start("max-wait: 8 s");
    run(7, 600_000);
    assertThat(rig.watermark()).isLessThan(now() - 600_000);
    assertThat(rig.metric(GAUGE.formatted("behind"))).isBetween(5L, 7L);

    run(4, 600_000);
    assertThat(rig.watermark()).isGreaterThan(now() - 4000);
    assertThat(rig.metric(GAUGE.formatted("behind"))).isZero();
  }

  @Test
  void recordsInAnOpenTransactionArePending() throws Exception {
    start();
    run(2, 0);
    rig.kafka.log("in", 1).begin();
    run(6, 0);
    assertThat(rig.metric("pendingRecords")).isEqualTo(6);
    assertThat(rig.metric(GAUGE.formatted("transaction"))).isBetween(4L, 6L);

    rig.kafka.log("in", 1).commit();
    rig.run(SECOND.multipliedBy(5));
    assertThat(rig.metric("pendingRecords")).isZero();
    assertThat(rig.metric(GAUGE.formatted("transaction"))).isZero();
    assertThat(rig.metric("silentSeconds")).as("of two readers").isBetween(6L, 10L);
    assertThat(rig.late()).isEmpty();
  }

  @Test
  void aPausedPartitionHasItsLagAndCannotHideThatAnotherIsSlow() throws Exception {
    start("max-wait: 6 s");
    run(2, 0);
    long[] burst = new long[3 * ReadAhead.MOST_RECORDS];
    Arrays.fill(burst, now());
    // A second key vouches for the burst's time, which is then ahead whichever is read first.
    rig.produce("in", 0, "b");
    rig.produceAt("in", 0, "a", burst);
    for (int i = 0; i < 4; i++) {
      rig.produceAt("in", 1, "c", 0);
      rig.run(SECOND);
    }
    assertThat(rig.metric("pendingRecords")).isGreaterThan(ReadAhead.MOST_RECORDS);

    run(6, 600_000);
    assertThat(rig.metric("pendingRecords")).isZero();
  }

  @Test
  void aFastKeyDoesNotSecondItselfWithRecordsThatNoMonitorWants() throws Exception {
    start();
    rig.kafka.log("in", 1).append("{\"k\":\"c\",\"x\":1,\"ts\":" + (now() - 600_000) + "}");
    rig.produceAt("in", 0, "a", now() - 600_000);
    for (int partition = 0; partition < 2; partition++) {
      rig.produceAt("in", partition, "fast", now() - 300_000, now() - 300_000);
      rig.kafka.log("in", partition).append("{\"k\":\"fast\",\"ts\":" + (now() - 300_000) + "}");
    }
    rig.run(SECOND.plusMillis(500));
    assertThat(rig.watermark()).isBetween(now() - 610_000, now() - 600_000);
  }

  @Test
  void aBatchThatTheOthersHaveReachedEndsAPause() {
    ReadAhead ahead = new ReadAhead();
    ahead.add(900, ReadAhead.MOST_RECORDS);
    ahead.pass(500);
    assertThat(ahead.isTooFar()).isTrue();
    ahead.add(400, 1);
    ahead.pass(500);
    assertThat(ahead.isTooFar()).isFalse();
  }

  @Test
  void theLogNamesEachWaitOnceAndAgainWhenMaxWaitRunsOut() {
    List<String> lines = new ArrayList<>();
    WaitLog log = new WaitLog(new Timing(0, 0, 15_000, 60_000, false), lines::add);
    for (long now = 0; now < 120_000; now += 500) {
      Wait slow =
          new Wait(
              new TopicPartition("in", 1), Wait.Cause.BEHIND, now, 600_000, null, now >= 60_000);
      log.note(List.of(slow), 0, now);
    }
    assertThat(lines)
        .containsExactly(
            "Partition in-1 has held time back for 10 s: its times are 10 min behind the other"
                + " partitions'.",
            "Time goes on without partition in-1, since max-wait has run out: its times are 10 min"
                + " behind the other partitions'. Its records may be late until it has caught up.");
  }

  @Test
  void theLogTellsOfASilenceThatStandsOutFromTheUsualOnes() {
    List<String> lines = new ArrayList<>();
    WaitLog log = new WaitLog(new Timing(0, 0, 15_000, Long.MAX_VALUE, false), lines::add);
    long now = 0;
    for (long gap : new long[] {60_000, 60_000, 60_000, 300_000}) {
      for (long silence = 0; silence < gap; silence += 500) {
        now += 500;
        log.note(List.of(), silence, now);
      }
    }
    assertThat(lines).hasSize(2);
    assertThat(lines.get(0)).startsWith("The whole input has been silent for 15 s. Time goes on");
    assertThat(lines.get(1)).startsWith("The whole input has been silent for 119 s");
  }
}
