package io.github.flinksprt.internal;

import java.lang.invoke.MethodHandles;

/** Runs the static initializer of a public class. */
final class Classes {
  private Classes() {}

  static void initialize(Class<?> type) {
    try {
      MethodHandles.lookup().ensureInitialized(type);
    } catch (IllegalAccessException e) {
      throw new LinkageError(type + " is public", e);
    }
  }
}
