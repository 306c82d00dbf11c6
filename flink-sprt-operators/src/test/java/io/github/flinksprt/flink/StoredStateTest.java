package io.github.flinksprt.flink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksprt.Sprt;
import io.github.flinksprt.flink.Rig.Backend;
import io.github.flinksprt.flink.Rig.Event;
import io.github.flinksprt.internal.Hashes;
import java.time.Duration;
import java.util.Random;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.streaming.util.OperatorSnapshotUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * Restores what a library user's function stored in state format 1. The file is committed and never
 * changes. A new format gets a file of its own: run {@link #writesAFixture} with {@code
 * -Dfixture=FILE}.
 */
class StoredStateTest {
  private static final String FIXTURE = "src/test/resources/state-format-1.snapshot";
  private static final int SAVED_AFTER = 1000;
  private static final int END = 2000;
  private static final int DELAY = 100;

  private static final SprtFunction<String, Event> FUNCTION =
      Rig.function(Sprt.gaussian(0, 0.2, 1).beta(0.2).restartAfterDecision().progressEvery(5))
          .inEventTime()
          .distinct(Event::unit, Duration.ofMillis(200))
          .undecidedAtEnd();

  /** The busy key's waiting rows are in the list, and the calm one's in its clock. */
  private static void send(Rig rig, int from, int to) throws Exception {
    for (int i = from; i < to; i++) {
      Random random = new Random(Hashes.mix(0, i));
      Event event =
          new Event(
              i % 10 == 0 ? "calm" : "busy",
              random.nextGaussian(),
              null,
              "id" + random.nextInt(1000));
      rig.harness.processElement(event, i + random.nextInt(20));
      rig.harness.processWatermark(i == END - 1 ? Long.MAX_VALUE : i - DELAY);
    }
  }

  @Test
  @EnabledIfSystemProperty(named = "fixture", matches = ".+")
  void writesAFixture() throws Exception {
    try (Rig rig = new Rig(Backend.HEAP, FUNCTION)) {
      send(rig, 0, SAVED_AFTER);
      OperatorSnapshotUtil.writeStateHandle(
          rig.harness.snapshot(1, 1), System.getProperty("fixture"));
      assertThat(
              rig.harness
                  .getOperator()
                  .getKeyedStateBackend()
                  .getKeys("sprt.waiting", VoidNamespace.INSTANCE))
          .containsExactly("busy");
    }
  }

  @Test
  void theFixtureGoesOnAsAnUnbrokenRunDoes() throws Exception {
    try (Rig unbroken = new Rig(Backend.HEAP, FUNCTION);
        Rig restored =
            new Rig(Backend.HEAP, FUNCTION, OperatorSnapshotUtil.readStateHandle(FIXTURE))) {
      send(unbroken, 0, SAVED_AFTER);
      unbroken.harness.getOutput().clear();
      send(unbroken, SAVED_AFTER, END);
      send(restored, SAVED_AFTER, END);
      assertThat(restored.decisions())
          .hasSizeGreaterThan(100)
          .containsExactlyInAnyOrderElementsOf(unbroken.decisions());
    }
  }
}
