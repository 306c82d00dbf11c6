package io.github.flinksprt;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;

/** Sources of observations, and a run of a test on one. */
final class Streams {
  private Streams() {}

  /** Starts one stream. */
  interface Source {
    Consumer<Observation> open(RandomGenerator random);
  }

  static Source iid(ToDoubleFunction<RandomGenerator> draw) {
    return random -> observation -> observation.value(draw.applyAsDouble(random));
  }

  static Source gaussian(double mean, double sd) {
    return iid(random -> random.nextGaussian(mean, sd));
  }

  static double coin(RandomGenerator random, double chance) {
    return random.nextDouble() < chance ? 1 : 0;
  }

  static double poisson(RandomGenerator random, double mean) {
    int count = 0;
    for (double time = random.nextExponential(); time < mean; time += random.nextExponential()) {
      count++;
    }
    return count;
  }

  static Source urn(int size, int ones) {
    return random -> {
      int[] left = {size, ones};
      return observation -> {
        int one = left[0] > 0 && random.nextInt(left[0]) < left[1] ? 1 : 0;
        left[0]--;
        left[1] -= one;
        observation.value(one);
      };
    };
  }

  /** The first result within {@code limit} observations, or the standing after them. */
  static Result first(Evaluator evaluator, Source source, long seed, long limit) {
    Consumer<Observation> stream = source.open(new SplittableRandom(seed));
    TestState state = evaluator.start(seed);
    Observation observation = new Observation();
    for (long i = 0; i < limit; i++) {
      stream.accept(observation);
      if (evaluator.observe(state, observation)) {
        return evaluator.results(state).get(0);
      }
    }
    return evaluator.undecided(state).get(0);
  }

  static List<Result> all(SequentialTest test, double... values) {
    Evaluator evaluator = Evaluator.of(test);
    TestState state = evaluator.start(0);
    List<Result> results = new ArrayList<>();
    for (double value : values) {
      if (evaluator.observe(state, value)) {
        results.addAll(evaluator.results(state));
      }
    }
    return results;
  }

  /** A rate's bound, with four standard errors for that many runs. */
  static double atMost(double rate, int runs) {
    return rate + 4 * Math.sqrt(rate * (1 - rate) / runs);
  }
}
