package io.github.flinksprt.examples;

import io.github.flinksprt.CustomTest;
import io.github.flinksprt.Evaluator;
import io.github.flinksprt.FactorLaw;
import io.github.flinksprt.Method;
import io.github.flinksprt.TestState;
import java.util.List;
import java.util.Random;

/** Boosts a test that the library does not have: is a Pareto tail heavier than it used to be? */
public final class OwnTest {
  private OwnTest() {}

  /**
   * The likelihood ratio of the tail index {@code heavy} against {@code usual}, for values from 1
   * with {@code P(X > x) = x^-index}. Its log is {@code log(heavy/usual) + (usual - heavy) log x}.
   */
  record ParetoTail(double usual, double heavy) implements FactorLaw {
    @Override
    public double logFactor(double x) {
      return x >= 1 ? Math.log(heavy / usual) + (usual - heavy) * Math.log(x) : Double.NaN;
    }

    /** The log of the value at which the log factor is {@code c}. */
    private double logValue(double c) {
      return Math.max(0, (c - Math.log(heavy / usual)) / (usual - heavy));
    }

    @Override
    public double above(double c) {
      return Math.exp(-usual * logValue(c));
    }

    @Override
    public double below(double c) {
      return -Math.expm1(-heavy * logValue(c));
    }
  }

  public static void main(String[] args) {
    CustomTest test = CustomTest.of("pareto 3 against 1.5", new ParetoTail(3, 1.5)).alpha(0.01);
    for (Method method : List.of(Method.BOOSTED, Method.UNBOOSTED)) {
      Evaluator evaluator = Evaluator.of(test.method(method));
      Random random = new Random(0);
      long observations = 0;
      for (int run = 0; run < 10_000; run++) {
        TestState state = evaluator.start(run);
        do {
          observations++;
        } while (!evaluator.observe(state, Math.pow(1 - random.nextDouble(), -1 / 1.5)));
      }
      System.out.println(
          method + " rejects after " + (double) observations / 10_000 + " values on average");
    }
  }
}
