package io.github.flinksprt.internal.experiment;

import io.github.flinksprt.Observation;
import org.jspecify.annotations.Nullable;

/**
 * Keeps all the statistics of one treatment against the control, and gives the lift, its bounds and
 * the evidence against no lift.
 *
 * <p>For a mean of bounded values, all three come from {@link LiftBets} and are exact. For any
 * other metric the bets are exact only against the arms being alike, and the bounds are asymptotic.
 */
final class LiftEstimate {
  /**
   * Asymptotic bounds need so many units of each arm: a tail that holds 3% of them has then shown
   * itself 99 times in 100.
   */
  private static final double FEWEST_UNITS = 160;

  /**
   * They also need so many values that are not 0, at the smaller arm's share of both arms'
   * together.
   */
  private static final double FEWEST_NONZERO = 30;

  final LiftBets bets;
  final int end;

  private final AbSettings settings;
  private final ArmTotals totals;
  private final int arm;
  private final WeightedMeans means;
  private final OutcomeModel model;
  private final @Nullable QuantileHistograms histograms;
  private final Forecast forecast = new Forecast();

  LiftEstimate(int first, AbSettings settings, ArmTotals totals, int arm) {
    this.settings = settings;
    this.totals = totals;
    this.arm = arm;
    bets = new LiftBets(first);
    means = new WeightedMeans(first + LiftBets.CELLS);
    model = new OutcomeModel(first + LiftBets.CELLS + WeightedMeans.CELLS, settings);
    histograms =
        settings.comparesQuantiles()
            ? new QuantileHistograms(model.end(), settings.quantile(), settings.mde())
            : null;
    end = model.end() + (histograms == null ? 0 : QuantileHistograms.CELLS);
  }

  /** Whether the bounds are exact, given whether all values so far are 0 or 1. */
  boolean isExact(boolean binary) {
    return settings.comparesMeans() && (settings.capped() || binary);
  }

  private double top(boolean binary) {
    return histograms != null
        ? 1
        : !isExact(binary) ? Double.POSITIVE_INFINITY : settings.capped() ? settings.cap() : 1;
  }

  private void forecast(double[] cells, boolean binary) {
    model.forecast(
        cells, top(binary), binary && settings.comparesMeans() && top(binary) == 1, forecast);
  }

  /** Takes one unit of either arm, whose chance of the treatment was {@code share}. */
  void add(
      double[] cells,
      double value,
      Observation unit,
      boolean treated,
      double share,
      boolean binary) {
    double outcome = value;
    forecast(cells, binary);
    if (histograms != null) {
      boolean ready = histograms.isReady(cells);
      outcome = ready ? histograms.outcome(cells, value) : 0;
      forecast.plannedEffect = histograms.plannedEffect(cells);
      histograms.add(cells, value, treated, treated ? 1 - share : share);
      if (!ready) {
        return;
      }
    }
    boolean first = model.units(cells) == 0;
    model.score(cells, outcome, unit, top(binary), forecast);
    bets.stake(forecast, share);
    bets.settle(cells, forecast, treated, share, 1);
    // With no forecast, the first unit would add its whole square to the variance.
    if (!first) {
      means.add(cells, forecast, treated, share, 1);
    }
  }

  /** Sets one stake for a batch of units, which {@link #addAlike} then takes. */
  void beginBatch(double[] cells, double share, boolean binary) {
    forecast(cells, binary);
    bets.stake(forecast, share);
  }

  /**
   * As {@link #beginBatch}, with stakes that also allow for values this far from their mean if
   * there is no bound.
   */
  void beginBatch(double[] cells, double share, boolean binary, double furthest) {
    forecast(cells, binary);
    if (!isExact(binary)) {
      forecast.mostBelow = furthest;
      forecast.mostAbove = furthest;
    }
    bets.stake(forecast, share);
  }

  void addAlike(double[] cells, double value, boolean treated, double share, double units) {
    forecast.residual = value - forecast.mean;
    bets.settle(cells, forecast, treated, share, units);
    means.add(cells, forecast, treated, share, units);
  }

  /** Lets later forecasts know of a batch. */
  void learn(double[] cells, double mean, double variance, double units) {
    model.learn(cells, mean, 1, variance, units);
  }

  boolean hasBothArms(double[] cells) {
    return totals.of(settings.control()).count(cells) > 0 && totals.of(arm).count(cells) > 0;
  }

  /** The plain means serve unless a covariate or a moving split calls for the weighted ones. */
  private double level(double[] cells, boolean treated, boolean binary) {
    if (histograms != null) {
      return histograms.quantile(cells, treated);
    }
    double plain = totals.mean(cells, treated ? arm : settings.control(), binary);
    boolean weighted = settings.extras().covariate() || !settings.assignment().isFixed();
    // A weighted mean of values that are all 0 is only near 0.
    if (!weighted || plain == 0) {
      return plain;
    }
    return isExact(binary) ? Math.max(0, means.mean(cells, treated)) : means.mean(cells, treated);
  }

  /** The relative lift. It is infinite over a control of 0, and NaN if there is none. */
  double estimate(double[] cells, boolean binary) {
    double control = level(cells, false, binary);
    double lift =
        hasBothArms(cells)
            ? (level(cells, true, binary) - control) / Math.abs(control)
            : Double.NaN;
    // Equal means may differ by rounding, and that has no direction.
    return Math.abs(lift) < 1e-13 ? 0 : lift;
  }

  /**
   * The lift that the truth lies on that side of, by evidence of {@code threshold}. It may be
   * infinite.
   */
  double bound(double[] cells, Side side, double threshold, boolean binary) {
    if (histograms != null) {
      return histograms.bound(cells, side, threshold);
    }
    if (isExact(binary)) {
      return bets.bound(cells, side, Math.log(threshold));
    }
    Moments control = totals.of(settings.control());
    Moments treatment = totals.of(arm);
    double smaller = Math.min(control.count(cells), treatment.count(cells));
    double nonzero =
        (control.nonzero(cells) + treatment.nonzero(cells))
            / (control.count(cells) + treatment.count(cells));
    if (smaller < FEWEST_UNITS || smaller * nonzero < FEWEST_NONZERO) {
      return -side.sign * Double.POSITIVE_INFINITY;
    }
    forecast(cells, binary);
    return means.bound(cells, side, forecast, threshold);
  }

  double units(double[] cells) {
    return model.units(cells);
  }
}
