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

  Side opposite() {
    return this == UP ? DOWN : UP;
  }
}
