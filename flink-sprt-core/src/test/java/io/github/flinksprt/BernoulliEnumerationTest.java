package io.github.flinksprt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Walks every path of a Bernoulli test, so its error rates are exact. */
class BernoulliEnumerationTest {
  /** Adds to {@code errors} the chance of rejecting under h0, and of futility under h1. */
  private static void walk(
      Evaluator evaluator,
      TestState state,
      double[] h,
      double chance0,
      double chance1,
      double[] errors) {
    for (int x = 0; x <= 1; x++) {
      TestState next = state.copy();
      double next0 = chance0 * (x == 1 ? h[0] : 1 - h[0]);
      double next1 = chance1 * (x == 1 ? h[1] : 1 - h[1]);
      if (evaluator.observe(next, x)) {
        Result.Type type = evaluator.results(next).get(0).type();
        errors[0] += type == Result.Type.REJECT ? next0 : 0;
        errors[1] += type == Result.Type.FUTILITY ? next1 : 0;
      } else {
        walk(evaluator, next, h, next0, next1, errors);
      }
    }
  }

  private static double[] errors(Sprt test, double h0, double h1) {
    Evaluator evaluator = Evaluator.of(test);
    double[] errors = new double[2];
    walk(evaluator, evaluator.start(0), new double[] {h0, h1}, 1, 1, errors);
    return errors;
  }

  @ParameterizedTest
  @CsvSource({
    "0.3, 0.7, 0.05, 0.2, 26",
    "0.5, 0.8, 0.1, 0.1, 24",
    "0.9, 0.5, 0.01, 0.05, 30",
    "0.01, 0.1, 0.05, 0.2, 80",
    "0.2, 0.8, 0.0625, 0.0625, 40",
    "0.3333333333333333, 0.6666666666666666, 0.125, 0.25, 30"
  })
  void bothErrorsHoldAndAreSpent(double h0, double h1, double alpha, double beta, int depth) {
    Sprt test = Sprt.bernoulli(h0, h1).alpha(alpha).beta(beta).maxSamples(depth);
    double[] errors = errors(test, h0, h1);
    assertThat(errors[0]).isBetween(alpha / 2, alpha * (1 + 1e-12));
    assertThat(errors[1]).isBetween(beta / 2, beta * (1 + 1e-12));
  }

  @ParameterizedTest
  @CsvSource({"0.3, 0.7, 0.05", "0.9, 0.5, 0.01", "0.2, 0.8, 0.0625"})
  void powerOneSpendsMoreOfAlphaThanUnboostedAndNoMore(double h0, double h1, double alpha) {
    Sprt test = Sprt.bernoulli(h0, h1).alpha(alpha).maxSamples(19);
    double plain = errors(test.method(Method.UNBOOSTED), h0, h1)[0];
    assertThat(errors(test, h0, h1)[0]).isBetween(plain, alpha * (1 + 1e-12));
  }

  /**
   * The paper's example has M = 8, ν = 7 and α = 0.05: scaled to M = 1, that is ν = 7/8 and α =
   * 0.4.
   */
  @Test
  void randomizedStopRejectsOneTimeInTen() {
    Evaluator evaluator =
        Evaluator.of(Sprt.bernoulli(1 / 3.0, 2 / 3.0).alpha(0.4).futilityAt(7 / 8.0).randomize());
    int runs = 400_000;
    long rejected =
        IntStream.range(0, runs)
            .filter(
                seed ->
                    Streams.first(evaluator, Streams.iid(r -> 0), seed, 1).type()
                        == Result.Type.REJECT)
            .count();
    assertThat((double) rejected / runs).isCloseTo(0.1, within(4 * Math.sqrt(0.09 / runs)));
  }
}
