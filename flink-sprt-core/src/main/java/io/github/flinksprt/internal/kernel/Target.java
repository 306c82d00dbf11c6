package io.github.flinksprt.internal.kernel;

import java.io.Serializable;

/**
 * The rule by which an SPRT derives its alternative hypothesis from its null.
 *
 * @param amount the value, shift or ratio; unused by the other kinds
 */
public record Target(Kind kind, double amount) implements Serializable {
  /** Frozen: the names are part of stored fingerprints. */
  public enum Kind {
    VALUE,
    OBSERVED,
    SHIFT,
    RATIO,
    ODDS_RATIO,
    GREATER,
    LESS,
    DIFFERENT
  }

  public boolean learnt() {
    return kind == Kind.GREATER || kind == Kind.LESS || kind == Kind.DIFFERENT;
  }

  /** The alternative of a target that is not learnt. */
  public double resolve(double h0, double observed) {
    return switch (kind) {
      case VALUE -> amount;
      case OBSERVED -> observed;
      case SHIFT -> h0 + amount;
      case RATIO -> h0 * amount;
      case ODDS_RATIO -> h0 * amount / (1 - h0 + h0 * amount);
      case GREATER, LESS, DIFFERENT -> throw new IllegalStateException(kind + " is learnt");
    };
  }

  /** Whether a learnt mean lies on the side of the null that is not tested. */
  boolean excludes(double learnt, double mean0) {
    return kind == Kind.GREATER ? learnt < mean0 : kind == Kind.LESS && learnt > mean0;
  }
}
