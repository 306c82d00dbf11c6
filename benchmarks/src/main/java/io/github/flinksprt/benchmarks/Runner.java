package io.github.flinksprt.benchmarks;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.TestState;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/** Runs one test on seeded streams, from any number of threads. */
final class Runner {
  /** Fills in observation number {@code index}, from 0. */
  interface Data {
    void draw(RandomGenerator random, long index, Observation observation);
  }

  @SuppressWarnings("ThreadLocalUsage") // Each test needs its own tables in each thread.
  private final ThreadLocal<Evaluator> evaluators;

  Runner(SequentialTest test) {
    evaluators = ThreadLocal.withInitial(() -> Evaluator.of(test));
  }

  static Data gaussian(double mean) {
    return (random, index, observation) -> observation.value(mean + random.nextGaussian());
  }

  Result first(int seed, long limit, Data data) {
    return until(seed, limit, data, result -> true);
  }

  /** The first result that {@code wanted} accepts, or else the last that there is. */
  Result until(int seed, long limit, Data data, Predicate<Result> wanted) {
    Evaluator evaluator = evaluators.get();
    TestState state = evaluator.start(seed);
    RandomGenerator random = new SplittableRandom(seed);
    Observation observation = new Observation();
    Result last = null;
    for (long i = 0; i < limit && !evaluator.isStopped(state); i++) {
      data.draw(random, i, observation);
      if (evaluator.observe(state, observation)) {
        for (Result result : evaluator.results(state)) {
          last = result;
          if (wanted.test(result)) {
            return result;
          }
        }
      }
    }
    List<Result> open = evaluator.undecided(state);
    return open.isEmpty() ? requireNonNull(last) : open.get(0);
  }

  /** The share of runs that give a result of this type. */
  Estimate rate(int runs, long limit, Data data, Result.Type type) {
    return rate(runs, limit, () -> data, type);
  }

  /** The same for data that has a memory, and so is started for each run. */
  Estimate rate(int runs, long limit, Supplier<Data> data, Result.Type type) {
    return Estimate.of(
        runs,
        seed ->
            until(seed, limit, data.get(), result -> result.type() == type).type() == type ? 1 : 0);
  }

  Estimate sampleSize(int runs, Data data) {
    return Estimate.of(runs, seed -> (double) first(seed, Long.MAX_VALUE, data).n());
  }
}
