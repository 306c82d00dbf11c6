package io.github.flinksprt.job.record;

/**
 * Why a record or one of its values cannot be used. Bad data is routine, so it has no stack trace.
 */
public final class Unusable extends Exception {
  private static final long serialVersionUID = 1;

  private final boolean ambiguous;

  private Unusable(String reason, boolean ambiguous) {
    super(reason, null, false, false);
    this.ambiguous = ambiguous;
  }

  public Unusable(String reason) {
    this(reason, false);
  }

  /** A value with two readings, between which a setting or other records can choose. */
  static Unusable ambiguous(String reason) {
    return new Unusable(reason, true);
  }

  public boolean isAmbiguous() {
    return ambiguous;
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
