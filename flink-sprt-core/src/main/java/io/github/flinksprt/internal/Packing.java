package io.github.flinksprt.internal;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.TestState;
import org.jspecify.annotations.Nullable;

/**
 * Copies a {@link TestState} to and from a stretch of an array, without allocating. This form lives
 * in memory only, and may change with any release.
 *
 * <p>{@code TestState} installs the one instance, which keeps these methods out of its public API.
 */
public abstract class Packing {
  private static @Nullable Packing instance;

  /** Sets the one instance. A second call fails. */
  public static synchronized void install(Packing packing) {
    if (instance != null) {
      throw new IllegalStateException("A Packing is already installed");
    }
    instance = packing;
  }

  public static Packing get() {
    Classes.initialize(TestState.class);
    return requireNonNull(instance);
  }

  /** How many places the state takes. */
  public abstract int size(TestState state);

  public abstract void pack(TestState state, double[] to, int at);

  /** Overwrites the state. */
  public abstract void unpack(double[] from, int at, int size, TestState state);

  /** A state to unpack into. */
  public abstract TestState blank();
}
