package io.github.flinksprt;

import io.github.flinksprt.internal.EvaluatorInternals;
import io.github.flinksprt.internal.ExperimentPlan;
import io.github.flinksprt.internal.Extras;
import io.github.flinksprt.internal.Hashes;
import io.github.flinksprt.internal.VerdictRule;
import io.github.flinksprt.internal.boost.Booster;
import io.github.flinksprt.internal.experiment.VerdictKernel;
import io.github.flinksprt.internal.kernel.Kernel;
import io.github.flinksprt.internal.kernel.ResultFields;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Runs one test for any number of keys, each with its own {@link TestState}. It holds the tables
 * that the keys share, so keep one per thread and reuse it.
 *
 * <pre>{@code
 * Evaluator evaluator = Evaluator.of(Sprt.gaussian(0, 0.5, 1));
 * TestState state = evaluator.start(0);
 * for (double x : values) {
 *   if (evaluator.observe(state, x)) {
 *     evaluator.results(state).forEach(System.out::println);
 *   }
 * }
 * }</pre>
 */
public final class Evaluator {
  static {
    EvaluatorInternals.install(
        new EvaluatorInternals() {
          @Override
          public boolean observeUnchecked(
              Evaluator evaluator, TestState state, Observation observation) {
            return evaluator.step(state, observation);
          }

          @Override
          public double meanSampleSize(SequentialTest test, boolean alternative) {
            return ((Sprt) test).plan().meanSampleSize(alternative);
          }

          @Override
          public boolean knowsSampleSize(SequentialTest test) {
            return ((Sprt) test).plan().exact;
          }

          @Override
          public List<Result> progress(Evaluator evaluator, TestState state) {
            List<Result> results = new ArrayList<>(1);
            evaluator.addOpen(results, state, Result.Type.PROGRESS);
            return results;
          }

          @Override
          public boolean recovers(SequentialTest test) {
            return test.recovers();
          }

          @Override
          public @Nullable Recovery ended(Evaluator evaluator, TestState state) {
            return evaluator.ended(state);
          }

          @Override
          public Recovery expired(@Nullable Evaluator evaluator, TestState state) {
            if (evaluator == null || evaluator.fingerprint != state.fingerprint) {
              return new Recovery(Recovery.EXPIRED, Double.NaN, Double.NaN, state.seen);
            }
            evaluator.upgrade(state);
            return evaluator.standing(Recovery.EXPIRED, state);
          }

          @Override
          public long heldBack(Evaluator evaluator) {
            return evaluator.kernel.heldBack();
          }

          @Override
          public AbTest zeroOrOne(AbTest test) {
            return test.zeroOrOne();
          }

          @Override
          public ExperimentPlan plan(Experiment experiment) {
            return experiment.plan();
          }

          @Override
          public VerdictRule rule(ExperimentPlan plan, ExperimentPlan.Arms arms) {
            return new VerdictKernel(plan, arms);
          }

          @Override
          public Method method(SequentialTest test) {
            return test.settings.method;
          }

          @Override
          public Extras extras(SequentialTest test) {
            return test.extras();
          }

          @Override
          public double watchedMillis(Evaluator evaluator) {
            return evaluator.kernel.watchedMillis();
          }
        });
  }

  private static final int DECISIONS = 1;
  private static final int PROGRESS = 2;
  private static final int INCONCLUSIVE = 4;

  private final Booster booster = new Booster();
  private final Observation scratch = new Observation();
  private final Kernel kernel;
  private final long fingerprint;
  private final int size;
  private final boolean restarts;
  private final boolean recovers;
  private final long maxSamples;
  private final long progressEvery;

  /** What the last observation gave to report, as bits. */
  private int report;

  private Evaluator(SequentialTest test, String source) {
    Settings settings = test.settings;
    settings.checkComplete();
    kernel = test.kernel(booster);
    fingerprint = Hashes.mix(test.fingerprint(), source);
    size = kernel.start().length;
    restarts = test.restarts();
    recovers = test.recovers();
    maxSamples = settings.maxSamples;
    progressEvery = settings.progressEvery;
  }

  /**
   * Prepares a test.
   *
   * @throws IllegalArgumentException if one of its settings lacks another that it needs
   */
  public static Evaluator of(SequentialTest test) {
    return of(test, "");
  }

  /**
   * Prepares a test on data that {@code source} names. Evidence that was gathered under another
   * name is treated like that of another test: see {@link #adopt}.
   */
  public static Evaluator of(SequentialTest test, String source) {
    return new Evaluator(test, source);
  }

  /**
   * Identifies the source and every setting that evidence depends on, the same in every release.
   */
  public long fingerprint() {
    return fingerprint;
  }

  /** The state of a key that has seen nothing. The seed fixes its tie-breaks and random draws. */
  public TestState start(long seed) {
    return new TestState(fingerprint, seed, kernel.start());
  }

  /**
   * Makes a stored state fit this test. One with another {@link #fingerprint} loses its evidence
   * and begins its next run; {@link #observe} does this by itself.
   *
   * @return whether a new run began
   */
  public boolean adopt(TestState state) {
    if (state.fingerprint == fingerprint) {
      upgrade(state);
      return false;
    }
    state.fingerprint = fingerprint;
    state.cells = kernel.start();
    nextRun(state);
    return true;
  }

  private void upgrade(TestState state) {
    if (state.cells.length != size) {
      state.cells = kernel.upgrade(state.cells);
    }
  }

  private static void nextRun(TestState state) {
    state.run++;
    state.n = 0;
    state.finished = false;
  }

  /** Whether this key has decided for good, so that it ignores further observations. */
  public boolean isStopped(TestState state) {
    return state.finished && !restarts && state.fingerprint == fingerprint;
  }

  /** Why the test cannot take this observation, or null if it can. */
  public @Nullable String problem(Observation observation) {
    return kernel.problem(observation);
  }

  /** Takes an observation that is just a value: see {@link #observe(TestState, Observation)}. */
  public boolean observe(TestState state, double value) {
    return observe(state, scratch.value(value));
  }

  /**
   * Takes the next observation of a key. Once warm it allocates nothing.
   *
   * @return whether there are {@link #results}, or a {@link #recovery}
   * @throws IllegalArgumentException if it has a {@link #problem}; the state is then unchanged
   */
  public boolean observe(TestState state, Observation observation) {
    String problem = kernel.problem(observation);
    if (problem != null) {
      throw new IllegalArgumentException(problem);
    }
    return step(state, observation) || (recovers && kernel.ended() != null);
  }

  private boolean step(TestState state, Observation observation) {
    report = 0;
    if ((state.finished || state.fingerprint != fingerprint || state.cells.length != size)
        && !begin(state)) {
      return false;
    }
    if (observation.cutShort() && kernel.setAside(state.cells, observation)) {
      return false;
    }
    long n = ++state.n;
    Kernel.Progress progress =
        kernel.step(state.cells, observation, Hashes.entropy(state.seed, ++state.seen));
    return (progress != Kernel.Progress.NOTHING_DECIDED || n >= maxSamples || progressEvery != 0)
        && conclude(state, progress);
  }

  /** Makes the state ready for an observation, and tells whether it takes any more. */
  private boolean begin(TestState state) {
    if (adopt(state) || !state.finished) {
      return true;
    }
    if (restarts) {
      kernel.restart(state.cells);
      nextRun(state);
    }
    return restarts;
  }

  /** Notes what a step has to report, and tells whether there is anything. */
  private boolean conclude(TestState state, Kernel.Progress progress) {
    report = progress == Kernel.Progress.NOTHING_DECIDED ? 0 : DECISIONS;
    if (progress == Kernel.Progress.FINISHED) {
      state.finished = true;
    } else if (state.n >= maxSamples) {
      state.finished = true;
      report |= INCONCLUSIVE;
    } else if (report == 0 && state.n % progressEvery == 0) {
      report = PROGRESS;
    }
    return report != 0;
  }

  /**
   * What the last call of {@link #observe}, which was given this state, has to report. There is one
   * result, or in an experiment one for each treatment concerned.
   */
  public List<Result> results(TestState state) {
    List<Result> results = new ArrayList<>(1);
    if ((report & DECISIONS) != 0) {
      for (ResultFields fields : kernel.decisions(state.cells, state.n)) {
        results.add(new Result(fields.type, state, fields));
      }
    }
    if ((report & (PROGRESS | INCONCLUSIVE)) != 0) {
      addOpen(results, state, report == PROGRESS ? Result.Type.PROGRESS : Result.Type.INCONCLUSIVE);
    }
    return results;
  }

  /**
   * For an {@link Anomaly} with {@link Anomaly#recovery}: the end of the key's incident, if the
   * last call of {@link #observe}, which was given this state, brought it. It ends every alarm of
   * the key since the last such end, which may be none if {@link Anomaly#quiet} held them back. A
   * state that {@link #adopt} resets has no incident any more.
   */
  public Optional<Recovery> recovery(TestState state) {
    return Optional.ofNullable(recovers ? ended(state) : null);
  }

  private @Nullable Recovery ended(TestState state) {
    String reason = kernel.ended();
    return reason == null ? null : standing(reason, state);
  }

  private Recovery standing(String reason, TestState state) {
    ResultFields fields = kernel.open(state.cells, state.n).get(0);
    return new Recovery(reason, fields.value, fields.expected, state.seen);
  }

  /** An {@code UNDECIDED} result for each question that this test has open on this key. */
  public List<Result> undecided(TestState state) {
    List<Result> results = new ArrayList<>(1);
    if (!state.finished && state.fingerprint == fingerprint) {
      upgrade(state);
      if (state.n > 0 || kernel.hasSetAside(state.cells)) {
        addOpen(results, state, Result.Type.UNDECIDED);
      }
    }
    return results;
  }

  private void addOpen(List<Result> results, TestState state, Result.Type type) {
    for (ResultFields fields : kernel.open(state.cells, state.n)) {
      fields.reason = type == Result.Type.INCONCLUSIVE ? Result.MAX_SAMPLES : null;
      results.add(new Result(type, state, fields));
    }
  }

  /** How often a boost could not be shown valid, and a smaller one or none was used. */
  public long solverFallbacks() {
    return booster.fallbacks();
  }
}
