package io.github.flinksprt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExtremesTest {
  private static Result first(SequentialTest test, Streams.Source source, long limit) {
    Evaluator evaluator = Evaluator.of(test);
    Result result = Streams.first(evaluator, source, 1, limit);
    assertThat(evaluator.solverFallbacks()).isZero();
    assertThat(result.eValue()).isPresent();
    assertThat(result.pValue().orElseThrow()).isBetween(0.0, 1.0);
    return result;
  }

  private static void rejectsInEveryMode(
      Function<Alternative, Sprt> family, double h1, Streams.Source source) {
    Sprt fixed = family.apply(Alternative.of(h1));
    for (Sprt test :
        List.of(
            fixed,
            fixed.beta(1e-6),
            fixed.futilityAt(1e-6),
            fixed.alpha(1e-30),
            fixed.alpha(1e-30).beta(1e-30),
            family.apply(Alternative.different()))) {
      assertThat(first(test, source, 100_000_000).type()).isEqualTo(Result.Type.REJECT);
    }
  }

  @Test
  void hugeMeanWithTinySd() {
    rejectsInEveryMode(
        h1 -> Sprt.gaussian(1e9, h1, 1e-3), 1e9 + 5e-4, Streams.gaussian(1e9 + 5e-4, 1e-3));
    rejectsInEveryMode(h1 -> Sprt.gaussian(0, h1, 1e-3), 1e9, Streams.gaussian(1e9, 1e-3));
  }

  @Test
  void rareEvents() {
    rejectsInEveryMode(
        h1 -> Sprt.bernoulli(1e-6, h1), 1e-4, Streams.iid(r -> Streams.coin(r, 1e-4)));
    rejectsInEveryMode(h1 -> Sprt.poisson(1e-6, h1), 1e-4, Streams.iid(r -> Streams.coin(r, 1e-4)));
    rejectsInEveryMode(
        h1 -> Sprt.exponential(1e6, h1), 2e6, Streams.iid(r -> 2e6 * r.nextExponential()));
  }

  @Test
  void largeCounts() {
    rejectsInEveryMode(
        h1 -> Sprt.poisson(1e6, h1),
        1e6 + 500,
        Streams.iid(r -> Math.rint(r.nextGaussian(1e6 + 500, 1000))));
    rejectsInEveryMode(
        h1 -> Sprt.poisson(9e11, h1),
        9e11 + 5e5,
        Streams.iid(r -> Math.rint(r.nextGaussian(9e11 + 5e5, Math.sqrt(9e11)))));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e6, Double.MAX_VALUE})
  void valuesFarOut(double far) {
    for (Sprt test :
        List.of(
            Sprt.gaussian(0, 1, 0.5),
            Sprt.gaussian(0, Alternative.greater(), 0.5),
            Sprt.variance(1, 2, 0))) {
      assertThat(first(test, Streams.iid(r -> far), 2).type()).isEqualTo(Result.Type.REJECT);
    }
    Result against = first(Sprt.gaussian(0, 1, 0.5), Streams.iid(r -> -far), 1000);
    assertThat(against.logEValue().orElseThrow()).isLessThan(-1e9);
    assertThat(Streams.all(Sprt.gaussian(0, 1, 1).falseAlarmEvery(100), -far, far))
        .extracting(Result::seen)
        .containsExactly(2L);
  }

  @Test
  void aHundredMillionObservationsUnderTheNull() {
    Result result =
        first(Sprt.gaussian(0, 0.5, 1).alpha(1e-9), Streams.gaussian(0, 1), 100_000_000);
    // The log likelihood ratio has mean -n δ²/2 and standard deviation δ √n.
    assertThat(result.logEValue().orElseThrow()).isCloseTo(-1.25e7, within(4 * 5e3));
  }
}
