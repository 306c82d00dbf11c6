package io.github.flinksprt.internal.boost;

/**
 * The two thresholds of one step: a log factor above {@code hi} rejects, and otherwise one at or
 * below {@code lo} stops for futility. A test must decide with these very numbers, because they are
 * what its expectation was checked with and an atom may sit on one.
 */
public final class Cuts {
  public double hi;
  public double lo;

  public void set(double hi, double lo) {
    this.hi = hi;
    this.lo = lo;
  }
}
