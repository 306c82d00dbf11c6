package io.github.flinksprt.monitors.fields;

/**
 * Why a record or one of its values cannot be used. Bad data is routine, so it has no stack trace.
 */
public final class UnusableException extends Exception {
  private static final long serialVersionUID = 1;

  private final boolean ambiguous;

  private UnusableException(String reason, boolean ambiguous) {
    super(reason, null, false, false);
    this.ambiguous = ambiguous;
  }

  public UnusableException(String reason) {
    this(reason, false);
  }

  /** A value with two readings, between which a setting or other records can choose. */
  static UnusableException ambiguous(String reason) {
    return new UnusableException(reason, true);
  }

  public boolean isAmbiguous() {
    return ambiguous;
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
