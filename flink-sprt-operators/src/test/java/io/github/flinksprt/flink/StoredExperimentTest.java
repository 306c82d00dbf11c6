package io.github.flinksprt.flink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksprt.AbTest;
import io.github.flinksprt.Result;
import io.github.flinksprt.flink.Rig.Backend;
import io.github.flinksprt.flink.Rig.Event;
import io.github.flinksprt.internal.Hashes;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Restores experiments that were stored in state format 1, with open windows and waiting rows. The
 * files never change. For a new format, run {@link #writesFixtures} with {@code -Dfixture=FOLDER}.
 */
class StoredExperimentTest {
  private static final int SAVED_AFTER = 600;
  private static final int END = 30_000;

  enum Experiment {
    CAPPED(AbTest.of("A", Map.of("A", 1, "B", 1)).mde(0.2).beta(0.2).cap(3), true, 0.4491),
    THREE_ARMS(AbTest.of("A", Map.of("A", 1, "B", 1, "C", 1)).mde(0.2).beta(0.2), false, 2.931);

    @SuppressWarnings("ImmutableEnumChecker") // A test is immutable.
    final AbTest test;

    final boolean revenue;

    /** What d613df0 reports for B in its first event after the restore. */
    final double releasedEValue;

    Experiment(AbTest test, boolean revenue, double releasedEValue) {
      this.releasedEValue = releasedEValue;
      this.test = test;
      this.revenue = revenue;
    }

    SprtFunction<String, Event> function() {
      return Rig.function(test.progressEvery(100)).unitWindow(Event::unit, Duration.ofMillis(50));
    }

    String fixture() {
      return "ab-" + name().toLowerCase(Locale.ROOT).replace('_', '-') + "-format-1";
    }

    /** B is a quarter better than A, and C is no better. */
    void send(Rig rig, int from, int to) throws Exception {
      for (int i = from; i < to; i++) {
        Random random = new Random(Hashes.mix(0, i));
        String arm = test.arms().get(random.nextInt(test.arms().size()));
        boolean buys = random.nextDouble() < (arm.equals("B") ? 0.375 : 0.3);
        double value = !buys ? 0 : revenue ? 4 * random.nextDouble() : 1;
        rig.sendUnit("u" + i, arm, value, i);
        rig.harness.processWatermark(i - 10);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Experiment.class)
  @EnabledIfSystemProperty(named = "fixture", matches = ".+")
  void writesFixtures(Experiment experiment) throws Exception {
    try (Rig rig = new Rig(Backend.HEAP, experiment.function())) {
      experiment.send(rig, 0, SAVED_AFTER);
      Savepoints.write(
          rig.harness, Path.of(System.getProperty("fixture"), experiment.fixture() + ".snapshot"));
      assertThat(rig.decisions()).extracting(Decision::type).containsOnly(Result.Type.PROGRESS);
    }
  }

  @ParameterizedTest
  @CsvSource({"CAPPED, HEAP", "CAPPED, ROCKSDB", "THREE_ARMS, HEAP", "THREE_ARMS, ROCKSDB"})
  void goesOnWithItsCountsAndEvidenceToTheRightDecisions(Experiment experiment, Backend backend)
      throws Exception {
    try (Rig unbroken = new Rig(Backend.HEAP, experiment.function());
        Rig restored =
            new Rig(backend, experiment.function(), Savepoints.fixture(experiment.fixture()))) {
      experiment.send(unbroken, 0, SAVED_AFTER);
      unbroken.harness.getOutput().clear();
      experiment.send(unbroken, SAVED_AFTER, END);
      experiment.send(restored, SAVED_AFTER, END);
      Decision first = restored.decisions().get(0);
      Decision twin = unbroken.decisions().get(0);
      assertThat(List.of(first.id(), first.run(), first.n(), first.arms()))
          .isEqualTo(List.of(twin.id(), 1L, twin.n(), twin.arms()));
      assertThat(first.eValue().orElseThrow() / experiment.releasedEValue).isBetween(0.7, 1.1);
      assertThat(restored.decisions())
          .filteredOn(decision -> decision.type() != Result.Type.PROGRESS)
          .extracting(decision -> decision.arm().orElseThrow() + " " + decision.type())
          .isSubsetOf("B REJECT", "C FUTILITY")
          .hasSize(experiment.test.arms().size() - 1);
    }
  }
}
