package io.github.flinksprt.internal.optimal;

import java.util.function.DoubleUnaryOperator;

/** One way to work out how a walk ends under the null, between a lower and an upper threshold. */
interface Analysis {
  /** A proven upper bound on the chance of rejecting. */
  double rejectionBound(double lower, double upper);

  double meanSteps(double lower, double upper);

  /**
   * By where the walk is between the thresholds, a value that never falls as it rises. Ended at 0
   * or 1 as the test decides, its mean is at most {@code level} at any stopping time, if the chance
   * of rejecting is. Any thread may call it.
   */
  DoubleUnaryOperator evidence(double lower, double upper, double level);
}
