package io.github.flinksprt.flink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksprt.AbTest;
import io.github.flinksprt.Sprt;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * The buffers and their shortcuts leave no trace: rows out of order, with any watermarks and
 * restores, decide as rows that are tested one by one in order.
 */
@ParameterizedClass
@EnumSource(Rig.Backend.class)
class ArrivalOrderTest {
  private static final int DELAY = 700;
  private static final Duration PERIOD = Duration.ofSeconds(2);

  /** Reports each observation as its estimate. */
  private static final SprtFunction<String, Rig.Event> ECHO =
      Rig.function(Sprt.gaussian(0, 1e-12, 1).maxSamples(1).restartAfterDecision());

  private record Timed(Rig.Event event, long time) {}

  private final Rig.Backend backend;

  ArrivalOrderTest(Rig.Backend backend) {
    this.backend = backend;
  }

  /**
   * One busy key and a few slow ones, with ties and a long silence. Values span many magnitudes, so
   * a plain sum would show its order.
   */
  private static List<Timed> rows(Random random) {
    List<Timed> rows = new ArrayList<>();
    for (int i = 0; i < 6000; i++) {
      String key =
          random.nextInt(20) > 0 ? "busy" : "slow" + Integer.numberOfLeadingZeros(random.nextInt());
      double value = random.nextGaussian() * Math.pow(10, random.nextInt(6));
      int unit = i / 2 + random.nextInt(900);
      rows.add(
          new Timed(
              new Rig.Event(key, value, Integer.bitCount(unit) % 2 == 0 ? "A" : "B", "u" + unit),
              3L * i + (i > 4000 ? 9000 : 0) + random.nextInt(DELAY)));
    }
    return rows;
  }

  private static void assertSameAsInOrder(
      Rig.Backend backend, SprtFunction<String, Rig.Event> function, long seed) throws Exception {
    Random random = new Random(seed);
    List<Timed> rows = rows(random);
    List<Decision> actual = new ArrayList<>();
    OperatorSubtaskState snapshot = null;
    long latest = 0;
    for (int from = 0; from < rows.size(); from += 2000) {
      try (Rig rig = new Rig(backend, function, snapshot)) {
        for (Timed row : rows.subList(from, from + 2000)) {
          rig.harness.processElement(row.event, row.time);
          latest = Math.max(latest, row.time);
          if (random.nextInt(from == 2000 ? 300 : 10) == 0) {
            rig.harness.processWatermark(latest - DELAY - 1);
          }
        }
        snapshot = Savepoints.take(rig.harness);
        if (from + 2000 == rows.size()) {
          rig.harness.processWatermark(latest + 20_000);
        }
        assertThat(rig.deadValues()).isEmpty();
        actual.addAll(rig.decisions());
      }
    }
    try (Rig rig = new Rig(Rig.Backend.HEAP, function)) {
      for (Timed row : rows.stream().sorted(Comparator.comparingLong(Timed::time)).toList()) {
        rig.harness.processWatermark(row.time - 1);
        rig.harness.processElement(row.event, row.time);
      }
      rig.harness.processWatermark(latest + 20_000);
      assertThat(byKey(actual)).hasSizeGreaterThan(20).isEqualTo(byKey(rig.decisions()));
    }
  }

  private static List<Decision> byKey(List<Decision> decisions) {
    return decisions.stream().sorted(Comparator.comparing(Decision::key)).toList();
  }

  @Test
  void singleValues() throws Exception {
    assertSameAsInOrder(backend, ECHO.inEventTime(), 1);
  }

  @Test
  void periods() throws Exception {
    int seed = 0;
    for (Aggregate aggregate :
        List.of(
            Aggregate.mean(),
            Aggregate.sum(),
            Aggregate.count(),
            Aggregate.max(),
            Aggregate.percentile(50))) {
      SprtFunction<String, Rig.Event> function = ECHO.every(PERIOD, aggregate);
      assertSameAsInOrder(backend, function, seed++);
      assertSameAsInOrder(backend, function.expireAfter(Duration.ofMillis(4500)), seed++);
    }
  }

  @Test
  void unitsWithWindows() throws Exception {
    assertSameAsInOrder(
        backend,
        Rig.function(AbTest.of("A", Map.of("A", 1, "B", 1)).progressEvery(20))
            .unitWindow(Rig.Event::unit, PERIOD),
        2);
  }

  @Test
  void aPeriodsSumIsTheExactOneRoundedAndEqualValuesAreTheirOwnMean() throws Exception {
    try (Rig sum = new Rig(backend, ECHO.every(PERIOD, Aggregate.sum()));
        Rig mean = new Rig(backend, ECHO.every(PERIOD, Aggregate.mean()))) {
      BigDecimal exact = BigDecimal.ZERO;
      for (Timed row : rows(new Random(3))) {
        sum.send("k", row.event.value(), 5);
        exact = exact.add(new BigDecimal(row.event.value()));
      }
      for (int count = 1; count <= 50; count++) {
        for (int i = 0; i < count; i++) {
          mean.send("k" + count, 0.1, 5);
        }
      }
      sum.harness.processWatermark(PERIOD.toMillis());
      mean.harness.processWatermark(PERIOD.toMillis());
      assertThat(sum.decisions().get(0).estimate()).hasValue(exact.doubleValue());
      assertThat(mean.decisions())
          .hasSize(50)
          .allMatch(period -> period.estimate().orElseThrow() == 0.1);
    }
  }
}
