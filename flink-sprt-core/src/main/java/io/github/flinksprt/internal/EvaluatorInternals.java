package io.github.flinksprt.internal;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.AbTest;
import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Experiment;
import io.github.flinksprt.Method;
import io.github.flinksprt.Observation;
import io.github.flinksprt.Recovery;
import io.github.flinksprt.Result;
import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.TestState;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the engine may ask of an {@link Evaluator} beyond its public API. {@code Evaluator} installs
 * the one instance.
 */
public abstract class EvaluatorInternals {
  /** Without a cap, an experiment allows for values of so many times the usual size. */
  public static final int UNSEEN_TIMES = 10;

  private static @Nullable EvaluatorInternals instance;

  /** Sets the one instance. A second call fails. */
  public static synchronized void install(EvaluatorInternals internals) {
    if (instance != null) {
      throw new IllegalStateException("EvaluatorInternals are already installed");
    }
    instance = internals;
  }

  public static EvaluatorInternals get() {
    Classes.initialize(Evaluator.class);
    return requireNonNull(instance);
  }

  /**
   * {@link Evaluator#observe(TestState, Observation)} for an observation that has already been
   * checked.
   */
  public abstract boolean observeUnchecked(
      Evaluator evaluator, TestState state, Observation observation);

  /**
   * The mean sample size of a test whose method is optimal, under its alternative or else under its
   * null.
   */
  public abstract double meanSampleSize(SequentialTest test, boolean alternative);

  /** Whether {@link #meanSampleSize} is exact. */
  public abstract boolean knowsSampleSize(SequentialTest test);

  /** A {@code PROGRESS} result for each question that is open in this state. */
  public abstract List<Result> progress(Evaluator evaluator, TestState state);

  /** Whether a test asks for the ends of its incidents. */
  public abstract boolean recovers(SequentialTest test);

  /** {@link Evaluator#recovery}, whether or not the test asks for it; or null. */
  public abstract @Nullable Recovery ended(Evaluator evaluator, TestState state);

  /**
   * The end of the incident of a key that is being forgotten. It has a value only if the evaluator
   * is that of the state.
   */
  public abstract Recovery expired(@Nullable Evaluator evaluator, TestState state);

  /** How many alarms {@code quiet} has held back, over all keys. */
  public abstract long heldBack(Evaluator evaluator);

  /** The same experiment, for a source whose values can only be 0 and 1. */
  public abstract AbTest zeroOrOne(AbTest test);

  /** Checks an experiment as a whole. */
  public abstract ExperimentPlan plan(Experiment experiment);

  /** The rule for those of the plan's arms. */
  public abstract VerdictRule rule(ExperimentPlan plan, ExperimentPlan.Arms arms);

  public abstract Method method(SequentialTest test);

  /** The optional parts of an observation that a test reads. */
  public abstract Extras extras(SequentialTest test);

  /**
   * For a test that reads times, the milliseconds that its observations span, summed over all keys.
   */
  public abstract double watchedMillis(Evaluator evaluator);
}
