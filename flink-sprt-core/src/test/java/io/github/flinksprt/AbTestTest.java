package io.github.flinksprt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AbTestTest {
  private static final Map<String, Double> EVEN = Map.of("A", 0.5, "B", 0.5);

  /** Shuffles the arms' values together, and gives every result and then what is still open. */
  private static List<Result> run(SequentialTest test, double[]... arms) {
    List<Observation> units = new ArrayList<>();
    for (int arm = 0; arm < arms.length; arm++) {
      for (double value : arms[arm]) {
        units.add(new Observation().arm(List.of("A", "B", "C").get(arm)).value(value));
      }
    }
    Collections.shuffle(units, new Random(1));
    Evaluator evaluator = Evaluator.of(test);
    TestState state = evaluator.start(0);
    List<Result> results = new ArrayList<>();
    for (Observation unit : units) {
      if (evaluator.observe(state, unit)) {
        results.addAll(evaluator.results(state));
      }
    }
    results.addAll(evaluator.undecided(state));
    return results;
  }

  private static double[] conversions(int ones, int of) {
    return IntStream.range(0, of).mapToDouble(i -> i < ones ? 1 : 0).toArray();
  }

  private static Result winner(double[] control, double[] treatment) {
    List<Result> results = run(AbTest.of("A", EVEN), control, treatment);
    assertThat(results)
        .extracting(Result::type, r -> r.direction().orElseThrow())
        .containsExactly(tuple(Result.Type.REJECT, Result.Direction.UP));
    return results.get(0);
  }

  @Test
  void equalMeansHaveNoDirection() {
    for (int size = 1; size < 40; size++) {
      Result result =
          run(AbTest.of("A", EVEN), conversions(size, 3 * size), conversions(size, 3 * size))
              .get(0);
      assertThat(result.estimate()).hasValue(0);
      assertThat(result.direction()).isEmpty();
    }
  }

  @Test
  void noConversionsAgainstMany() {
    Result result = winner(conversions(0, 1000), conversions(200, 1000));
    assertThat(result.lower().orElseThrow()).isPositive();
    assertThat(result.estimate()).isEmpty();
    assertThat(result.upper()).isEmpty();
  }

  @Test
  void rareConversions() {
    Result result = winner(conversions(100, 1_000_000), conversions(1000, 1_000_000));
    assertThat(9.0)
        .isBetween(result.lower().orElseThrow(), result.upper().orElse(Double.POSITIVE_INFINITY));
  }

  @Test
  void oneArmConstant() {
    Random random = new Random(2);
    Result result =
        winner(
            DoubleStream.generate(() -> 5).limit(2000).toArray(),
            DoubleStream.generate(() -> random.nextGaussian(5.5, 1)).limit(2000).toArray());
    assertThat(result.arms().get(0).mean()).hasValue(5);
    assertThat(result.estimate().orElseThrow()).isPositive();
  }

  @Test
  void allZerosIsNoEvidence() {
    Result result =
        run(AbTest.of("A", EVEN).mde(0.1).beta(0.2), new double[500], new double[500]).get(0);
    assertThat(result.type()).isEqualTo(Result.Type.UNDECIDED);
    assertThat(result.eValue().orElseThrow()).isCloseTo(1, within(1e-9));
    assertThat(result.arms()).extracting(Result.Arm::count).containsExactly(500L, 500L);
  }

  @Test
  void eachTreatmentDecidesOnceAtItsShareOfAlpha() {
    AbTest test = AbTest.of("A", Map.of("A", 1, "B", 1, "C", 1)).mde(0.2).beta(0.1);
    List<Result> results =
        run(test, conversions(6000, 20_000), conversions(9000, 20_000), conversions(6000, 20_000));
    assertThat(results)
        .extracting(r -> r.arm().orElseThrow(), Result::type)
        .containsExactlyInAnyOrder(
            tuple("B", Result.Type.REJECT), tuple("C", Result.Type.FUTILITY));
    assertThat(results)
        .filteredOn(r -> r.type() == Result.Type.REJECT)
        .extracting(r -> r.eValue().orElseThrow(), r -> r.pValue().orElseThrow())
        .containsExactly(tuple(40.0, 0.05));
  }

  @Test
  void unusableUnitsAreNamed() {
    Evaluator evaluator = Evaluator.of(AbTest.of("A", EVEN).mde(0.1).beta(0.2));
    assertThat(evaluator.problem(new Observation().arm("C").value(1)))
        .contains("'C' is not in the split");
    assertThat(evaluator.problem(new Observation().arm("A").value(12.5))).contains("without cap");
  }

  @Test
  void anUnevenSplitIsBrokenOnlyIfUnplanned() {
    double[][] arms = {new double[9500], new double[500]};
    assertThat(run(SampleRatioTest.of(Map.of("A", 95, "B", 5)), arms))
        .extracting(Result::type)
        .containsExactly(Result.Type.UNDECIDED);
    assertThat(run(SampleRatioTest.of(EVEN), arms))
        .extracting(Result::type, r -> r.arm().orElseThrow(), r -> r.direction().orElseThrow())
        .containsExactly(tuple(Result.Type.REJECT, "A", Result.Direction.UP));
  }
}
