package io.github.flinksprt.flink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksprt.AbTest;
import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.Sprt;
import io.github.flinksprt.TestState;
import io.github.flinksprt.flink.Rig.Backend;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.util.Collector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Restores decisions that a user's own function held in its state, in state format 1. The file
 * never changes. For a new format, run {@link #writesAFixture} with {@code -Dfixture=FOLDER}.
 */
class StoredDecisionTest {
  private static final String FIXTURE = "decisions-format-1";

  /** Keeps every decision, and emits them all each time. */
  private static final class History extends KeyedProcessFunction<String, Decision, Decision> {
    private static final long serialVersionUID = 1;

    @Override
    public void processElement(Decision decision, Context context, Collector<Decision> out)
        throws Exception {
      ListState<Decision> history =
          getRuntimeContext().getListState(new ListStateDescriptor<>("history", Decision.class));
      history.add(decision);
      history.get().forEach(out::collect);
    }
  }

  private static KeyedOneInputStreamOperatorTestHarness<String, Decision, Decision> history(
      Backend backend, OperatorSubtaskState snapshot) throws Exception {
    return Rig.open(backend, new History(), Decision::key, snapshot);
  }

  private static Decision decision(SequentialTest test, Instant time, double... values) {
    Evaluator evaluator = Evaluator.of(test);
    TestState state = evaluator.start(0);
    List<Result> results = new ArrayList<>();
    for (int i = 0; i < values.length; i++) {
      evaluator.observe(state, new Observation().value(values[i]).arm(i % 2 == 0 ? "A" : "B"));
      results.addAll(evaluator.results(state));
    }
    results.addAll(evaluator.undecided(state));
    return new Decision(results.get(0), "id" + values.length, "m", "Zürich", time);
  }

  private static final Decision REJECTION = decision(Sprt.gaussian(0, 1, 1), Instant.EPOCH, 9);

  @Test
  @EnabledIfSystemProperty(named = "fixture", matches = ".+")
  void writesAFixture() throws Exception {
    try (var harness = history(Backend.HEAP, null)) {
      harness.processElement(REJECTION, 0);
      harness.processElement(decision(Sprt.gaussian(0, 1, 1).falseAlarmEvery(50), null, 0, 9), 0);
      harness.processElement(
          decision(AbTest.of("A", Map.of("A", 1, "B", 1)), null, 1, 1, 0, 1, 0, 1, 1, 0), 0);
      Savepoints.write(harness, Path.of(System.getProperty("fixture"), FIXTURE + ".snapshot"));
      assertThat(harness.extractOutputValues()).hasSize(6);
    }
  }

  @ParameterizedTest
  @EnumSource(Backend.class)
  void opensWholeAndCanBeSavedAgain(Backend backend) throws Exception {
    OperatorSubtaskState snapshot = Savepoints.fixture(FIXTURE);
    // The first restore never touches the state, so Flink saves it by the serializer that read it.
    try (var harness = history(backend, snapshot)) {
      snapshot = Savepoints.take(harness);
    }
    for (int restores = 1; restores <= 2; restores++) {
      try (var harness = history(backend, snapshot)) {
        harness.processElement(REJECTION, 0);
        List<Decision> held = harness.extractOutputValues();
        assertThat(held).hasSize(3 + restores).startsWith(REJECTION).endsWith(REJECTION);
        assertThat(held.get(1).statistic()).hasValue(50);
        assertThat(held.get(1).direction()).hasValue(Result.Direction.UP);
        assertThat(held.get(1).time()).isEmpty();
        assertThat(held.get(2).estimate().orElseThrow()).isCloseTo(0.5, within(1e-12));
        assertThat(held.get(2).arms())
            .containsExactly(
                new Result.Arm("A", 4, OptionalDouble.of(0.5)),
                new Result.Arm("B", 4, OptionalDouble.of(0.75)));
        snapshot = Savepoints.take(harness);
      }
    }
  }
}
