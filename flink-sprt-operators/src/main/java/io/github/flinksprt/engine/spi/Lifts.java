package io.github.flinksprt.engine.spi;

import io.github.flinksprt.Result;

/** Tells the results of an A/B test from those of a test of the split, which have arms too. */
public final class Lifts {
  private Lifts() {}

  /** A test of the split has no means, and an estimate as soon as it has a unit. */
  public static boolean isOf(Result result) {
    return result.arms().stream()
        .anyMatch(
            arm -> arm.mean().isPresent() || (arm.count() > 0 && result.estimate().isEmpty()));
  }
}
