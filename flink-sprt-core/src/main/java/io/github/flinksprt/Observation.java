package io.github.flinksprt;

import org.jspecify.annotations.Nullable;

/**
 * One input of a test. Most need only the value. It is mutable so that one instance can serve a
 * whole stream, and no test keeps a reference to it. Numbers that are not set are NaN.
 */
public final class Observation {
  /** The {@link #time} of an observation that has none. */
  public static final long NO_TIME = Long.MIN_VALUE;

  private double value = Double.NaN;
  private long time = NO_TIME;
  private double h0 = Double.NaN;
  private double h1 = Double.NaN;
  private double sd = Double.NaN;
  private double covariate = Double.NaN;
  private double per = Double.NaN;
  private double trials = Double.NaN;
  private double @Nullable [] split;
  private @Nullable String arm;
  private boolean cutShort;

  /** An observation with nothing set. */
  public Observation() {}

  /** An observation with the same content, which goes on independently of this one. */
  public Observation copy() {
    Observation copy =
        new Observation()
            .value(value)
            .time(time)
            .h0(h0)
            .h1(h1)
            .sd(sd)
            .arm(arm)
            .cutShort(cutShort)
            .covariate(covariate)
            .per(per)
            .trials(trials);
    return split == null ? copy : copy.split(split.clone());
  }

  /** Sets what was measured. */
  public Observation value(double value) {
    this.value = value;
    return this;
  }

  public double value() {
    return value;
  }

  /**
   * Sets when it was measured, in milliseconds since 1970. An {@link Anomaly} reads this, and so
   * does an experiment on totals.
   */
  public Observation time(long millis) {
    this.time = millis;
    return this;
  }

  public long time() {
    return time;
  }

  /**
   * Sets the forecast that a forecast test takes as its null. It must not depend on the value. A
   * {@link Conformal} test takes the value for a residual from this forecast, and adds the two in
   * an alarm.
   */
  public Observation h0(double h0) {
    this.h0 = h0;
    return this;
  }

  public double h0() {
    return h0;
  }

  /** Sets the rival forecast, for {@link Alternative#observed}. */
  public Observation h1(double h1) {
    this.h1 = h1;
    return this;
  }

  public double h1() {
    return h1;
  }

  /** Sets the standard deviation of a Gaussian forecast. */
  public Observation sd(double sd) {
    this.sd = sd;
    return this;
  }

  public double sd() {
    return sd;
  }

  /** Sets the unit's arm in an experiment. */
  public Observation arm(@Nullable String arm) {
    this.arm = arm;
    return this;
  }

  public @Nullable String arm() {
    return arm;
  }

  /** Sets what was known of a unit before its assignment, for {@link AbTest#covariate}. */
  public Observation covariate(double covariate) {
    this.covariate = covariate;
    return this;
  }

  public double covariate() {
    return covariate;
  }

  /** Sets a unit's denominator, for {@link AbTest#per}. */
  public Observation per(double denominator) {
    this.per = denominator;
    return this;
  }

  public double per() {
    return per;
  }

  /** Sets how many units or trials a row of totals stands for. */
  public Observation trials(double trials) {
    this.trials = trials;
    return this;
  }

  public double trials() {
    return trials;
  }

  /**
   * Sets the weights by which this unit was assigned, in the order of {@link SequentialTest#arms}.
   * The array is not copied.
   */
  public Observation split(double... weights) {
    this.split = weights;
    return this;
  }

  public double @Nullable [] split() {
    return split;
  }

  /**
   * Marks a unit that was not followed for its full time. An {@link AbTest} keeps it out of every
   * decision, estimate and interval.
   */
  public Observation cutShort(boolean cutShort) {
    this.cutShort = cutShort;
    return this;
  }

  public boolean cutShort() {
    return cutShort;
  }
}
