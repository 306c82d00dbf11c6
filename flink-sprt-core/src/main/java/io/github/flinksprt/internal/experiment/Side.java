package io.github.flinksprt.internal.experiment;

/**
 * The two ways in which the true lift can differ from one that is tested. Frozen: their order is
 * that of their cells.
 */
enum Side {
  UP(1),
  DOWN(-1);

  @SuppressWarnings("ImmutableEnumChecker") // Nothing writes to it.
  static final Side[] BOTH = values();

  final int sign;

  Side(int sign) {
    this.sign = sign;
  }

  /** 0 or 1. */
  int index() {
    return (1 - sign) / 2;
  }

  /** The bound that rules nothing out, for a truth on this side of it. */
  double none() {
    return -sign * Double.POSITIVE_INFINITY;
  }

  /** Of two such bounds, the one that claims less. */
  double widen(double bound, double other) {
    return sign * Math.min(sign * bound, sign * other);
  }

  /** Whether such a bound leaves the target behind. */
  boolean clears(double bound, double target) {
    return sign * bound > sign * target;
  }

  Side opposite() {
    return this == UP ? DOWN : UP;
  }
}
