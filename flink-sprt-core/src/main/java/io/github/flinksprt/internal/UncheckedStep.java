package io.github.flinksprt.internal;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Observation;
import io.github.flinksprt.TestState;
import org.jspecify.annotations.Nullable;

/**
 * Gives the engine {@link Evaluator#observe(TestState, Observation)} without its check of the
 * observation, which the engine has already made.
 *
 * <p>{@code Evaluator} installs the one instance, which keeps the method out of its public API.
 */
public final class UncheckedStep {
  private static @Nullable Step instance;

  private UncheckedStep() {}

  /**
   * Takes an observation that has no {@link Evaluator#problem}, and tells whether there are
   * results.
   */
  public interface Step {
    boolean take(Evaluator evaluator, TestState state, Observation observation);
  }

  /** Sets the one instance. A second call fails. */
  public static synchronized void install(Step step) {
    if (instance != null) {
      throw new IllegalStateException("A step is already installed");
    }
    instance = step;
  }

  public static Step get() {
    Classes.initialize(Evaluator.class);
    return requireNonNull(instance);
  }
}
