package io.github.flinksprt;

import static io.github.flinksprt.internal.Checks.require;
import static java.util.Objects.requireNonNull;

import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.Extras;
import io.github.flinksprt.internal.MetricPlan;
import java.io.Serializable;
import java.time.Duration;
import java.util.function.Consumer;

/**
 * A goal or a guardrail of an {@link Experiment}. It is immutable, and each setting returns a new
 * one. All but a {@link #quantile} or {@link #trials} need a {@link #cap}.
 */
public final class Metric implements Serializable {
  private static final long serialVersionUID = 1;

  private final String name;

  // These change only in a copy that nobody holds yet. They are NaN or 0 if not set.
  private double cap = Double.NaN;
  private double quantile = Double.NaN;
  private double mde = Double.NaN;
  private double margin = Double.NaN;
  private boolean absolute;
  private boolean lowerIsBetter;
  private long window;
  private long lookback;
  private Extras extras = Extras.NONE;

  private Metric(String name) {
    this.name = name;
  }

  /** The mean of each unit's value, of which more is better. */
  public static Metric of(String name) {
    require(
        !requireNonNull(name, "name").isEmpty() && name.length() <= 200,
        "name must have from 1 to 200 characters");
    return new Metric(name);
  }

  private Metric changed(Consumer<Metric> change) {
    Metric copy = new Metric(name);
    copy.cap = cap;
    copy.quantile = quantile;
    copy.mde = mde;
    copy.margin = margin;
    copy.absolute = absolute;
    copy.lowerIsBetter = lowerIsBetter;
    copy.window = window;
    copy.lookback = lookback;
    copy.extras = extras;
    change.accept(copy);
    return copy;
  }

  /** As {@link AbTest#cap}. Under a window it bounds the sum. */
  public Metric cap(double cap) {
    return changed(metric -> metric.cap = Checks.positive("cap", cap));
  }

  /** As {@link AbTest#quantile}. */
  public Metric quantile(double share) {
    return changed(metric -> metric.quantile = Checks.probability("quantile", share));
  }

  /** As {@link AbTest#per}. */
  public Metric per() {
    return changed(metric -> metric.extras = extras.withPer());
  }

  /** As {@link AbTest#covariate}. It is taken from the unit's exposure. */
  public Metric covariate() {
    return changed(metric -> metric.extras = extras.withCovariate());
  }

  /** As {@link AbTest#trials}. Then every metric of the experiment needs it. */
  public Metric trials() {
    return changed(metric -> metric.extras = extras.withTrials());
  }

  /** For errors, latency and the like. */
  public Metric lowerIsBetter() {
    return changed(metric -> metric.lowerIsBetter = true);
  }

  /** A goal's smallest relative gain that matters. The default is 0.1. */
  public Metric mde(double gain) {
    return changed(metric -> metric.mde = relative("mde", gain));
  }

  /** The relative harm that a guardrail tolerates. */
  public Metric margin(double harm) {
    return changed(
        metric -> {
          metric.margin = relative("margin", harm);
          metric.absolute = false;
        });
  }

  /**
   * The harm that a guardrail on a mean tolerates, in the units of its values. Its estimate and its
   * bounds are then differences. Unlike a relative margin, it can be passed at a rate of 0.
   */
  public Metric absoluteMargin(double harm) {
    return changed(
        metric -> {
          metric.margin = Checks.positive("margin", harm);
          metric.absolute = true;
        });
  }

  /** Its own window, in place of that of the {@linkplain Experiment#window experiment}. */
  public Metric window(Duration window) {
    return changed(metric -> metric.window = Experiment.millis("window", window));
  }

  /** Takes as the covariate the unit's own values over about this long before its assignment. */
  public Metric lookback(Duration lookback) {
    return changed(metric -> metric.lookback = Experiment.millis("lookback", lookback));
  }

  private static double relative(String setting, double size) {
    require(
        size >= 1e-6 && size <= 100,
        setting
            + " is a relative change from 0.000001 to 100 (0.1 is 10%), but is "
            + Checks.show(size));
    return size;
  }

  /** Checks it for that role, which needs all its settings. */
  void check(boolean goal) {
    boolean quantiles = !Double.isNaN(quantile);
    boolean capped = !Double.isNaN(cap);
    String other =
        extras.covariate()
            ? "covariate"
            : lookback > 0 ? "lookback" : extras.per() ? "per" : capped ? "cap" : null;
    require(!quantiles || other == null, "quantile cannot be combined with " + other);
    require(
        !extras.trials() || (other == null && !quantiles),
        "trials counts conversions, so it cannot be combined with "
            + (quantiles ? "quantile" : other));
    require(
        capped || quantiles || extras.trials(),
        "the metric '"
            + name
            + "' needs a cap: 1 for a conversion, or else a value that few units pass");
    require(
        lookback == 0 || !extras.covariate(),
        "lookback and covariate are two ways to get one covariate; keep one");
    if (goal) {
      require(Double.isNaN(margin), "margin is for a guardrail; a goal takes mde");
      require(!(lowerIsBetter && mde >= 1), "mde must be below 1 where lower is better");
      return;
    }
    require(Double.isNaN(mde), "mde is for a goal; a guardrail takes margin");
    require(
        !Double.isNaN(margin),
        "the guardrail '" + name + "' needs a margin, the harm that is tolerated");
    require(
        absolute || lowerIsBetter || margin < 1, "margin must be below 1 where higher is better");
    require(
        !absolute || !(quantiles || extras.per()),
        "margin can be absolute only for a mean, and not with " + (quantiles ? "quantile" : "per"));
    require(
        !absolute || margin < (capped ? cap : 1),
        "margin must be below the largest value, " + Checks.show(capped ? cap : 1));
  }

  MetricPlan plan(boolean goal, long usualWindow) {
    require(
        usualWindow > 0 || window == 0,
        "window on the metric '" + name + "' needs a unit, and a window on the experiment");
    require(
        usualWindow > 0 || lookback == 0, "lookback needs a unit, and a window on the experiment");
    return new MetricPlan(
        name,
        goal,
        lowerIsBetter,
        !goal ? margin : Double.isNaN(mde) ? AbTest.DEFAULT_MDE : mde,
        absolute,
        Double.isNaN(cap) ? Double.POSITIVE_INFINITY : cap,
        quantile,
        lookback > 0 ? extras.withCovariate() : extras,
        window > 0 ? window : usualWindow,
        lookback);
  }
}
