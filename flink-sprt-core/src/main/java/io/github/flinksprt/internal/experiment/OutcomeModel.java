package io.github.flinksprt.internal.experiment;

import io.github.flinksprt.Observation;

/**
 * Forecasts a unit's outcome from the earlier units of both arms: by their mean, and with a
 * covariate by a regression on it. A poor forecast costs power, never validity.
 *
 * <p>The outcome of a ratio is its linearisation at the running ratio {@code R}: {@code R + (value
 * - R per) / (mean per)}. The bets take out what that lags behind the recent ratio: under a moving
 * baseline, the lag would count for the arm with the larger denominators.
 */
final class OutcomeModel {
  private static final int UNITS = 0;
  private static final int MEAN = 1;
  private static final int MEAN_PER = 2;
  private static final int VARIANCE = 3;
  private static final int RECENT_VALUE = 4;
  private static final int RECENT_PER = 5;
  private static final int PLAIN_CELLS = 6;

  // The regression, and the mean of the units that lack a covariate.
  private static final int WITH = 6;
  private static final int WITH_MEAN = 7;
  private static final int COVARIATE_MEAN = 8;
  private static final int COVARIATE_SQUARES = 9;
  private static final int PRODUCTS = 10;
  private static final int WITHOUT = 11;
  private static final int WITHOUT_MEAN = 12;
  private static final int LARGEST_ADJUSTMENT = 13;
  private static final int COVARIATE_CELLS = 14;

  /** Estimates from so many units get half their weight. */
  private static final double FEW = 10;

  /** A mean of fewer units may lie at its bound by chance. */
  private static final double SETTLED = 30;

  private final int at;
  private final AbSettings settings;

  OutcomeModel(int first, AbSettings settings) {
    this.at = first;
    this.settings = settings;
  }

  /** The index after its last cell. */
  int end() {
    return at + (settings.extras().covariate() ? COVARIATE_CELLS : PLAIN_CELLS);
  }

  double units(double[] cells) {
    return cells[at + UNITS];
  }

  /**
   * Fills in all that does not depend on the unit. For values of 0 and 1 the mean gives the
   * variance, so a bet can be placed from the first unit on.
   *
   * @param top outcomes lie from 0 to this, which may be infinite
   */
  void forecast(double[] cells, double top, boolean binary, Forecast into) {
    double units = cells[at + UNITS];
    into.usualPer =
        settings.extras().per() && cells[at + MEAN_PER] > 1e-100 ? cells[at + MEAN_PER] : 1;
    into.mean = Math.min(top, cells[at + MEAN] / into.usualPer);
    into.adjustment = 0;
    if (binary && !settings.extras().covariate()) {
      double rate = (units * into.mean + 0.1) / (units + 1);
      into.plannedEffect = settings.plannedEffect(rate);
      into.variance = rate * (1 - rate);
      into.confidence = 1;
      into.headroom = units < SETTLED ? Double.POSITIVE_INFINITY : 1 - rate;
    } else {
      into.plannedEffect = settings.plannedEffect(Math.abs(into.mean));
      into.variance = cells[at + VARIANCE];
      into.confidence = units / (units + FEW);
      into.headroom = units < SETTLED ? Double.POSITIVE_INFINITY : top - into.mean;
    }
    into.reach = settings.extras().covariate() ? cells[at + LARGEST_ADJUSTMENT] : 0;
    into.mostBelow = Math.min(top, into.mean + into.reach);
    into.mostAbove = Math.min(top, top - into.mean + into.reach);
  }

  /** Completes a forecast for one unit, and learns from that unit. */
  void score(double[] cells, double value, Observation unit, double top, Forecast into) {
    into.per = settings.extras().per() ? unit.per() : 1;
    double outcome =
        settings.extras().per()
            ? into.mean + (value - into.mean * into.per) / into.usualPer
            : value;
    outcome = Math.max(-1e120, Math.min(1e120, outcome));
    if (settings.extras().covariate()) {
      into.adjustment = adjustment(cells, unit.covariate(), into.mean, top);
      regress(cells, unit.covariate(), outcome);
    }
    into.residual = outcome - into.mean - into.adjustment;
    into.lag = settings.extras().per() ? lag(cells, value, into) : 0;

    learn(cells, value, into.per, into.residual * into.residual, 1);
  }

  /**
   * What the recent ratio adds to this unit's forecast. It covers about 4 √n of n units, and then
   * learns from this one.
   */
  private double lag(double[] cells, double value, Forecast forecast) {
    double recent =
        cells[at + RECENT_PER] > 1e-100
            ? cells[at + RECENT_VALUE] / cells[at + RECENT_PER]
            : forecast.mean;
    double units = cells[at + UNITS] + 1;
    double weight = 1 / Math.min(units, 4 * Math.sqrt(units));
    cells[at + RECENT_VALUE] += weight * (value - cells[at + RECENT_VALUE]);
    cells[at + RECENT_PER] += weight * (forecast.per - cells[at + RECENT_PER]);
    return Math.max(
        -1e120, Math.min(1e120, (recent - forecast.mean) * forecast.per / forecast.usualPer));
  }

  /** Learns from {@code count} units with this mean value, denominator and squared residual. */
  void learn(double[] cells, double value, double per, double squaredResidual, double count) {
    boolean first = cells[at + UNITS] == 0 && count == 1;
    double units = cells[at + UNITS] += count;
    cells[at + MEAN] += (value - cells[at + MEAN]) * (count / units);
    cells[at + MEAN_PER] += (per - cells[at + MEAN_PER]) * (count / units);
    // The first unit had no forecast, so its residual is its whole value.
    cells[at + VARIANCE] +=
        first ? 0 : (squaredResidual - cells[at + VARIANCE]) * (count / Math.max(count, units - 1));
  }

  /**
   * It stays within the largest earlier one, so that the stakes can be set without a look at the
   * covariate.
   */
  private double adjustment(double[] cells, double covariate, double mean, double top) {
    boolean missing = Double.isNaN(covariate);
    double count = cells[at + (missing ? WITHOUT : WITH)];
    double slope =
        cells[at + COVARIATE_SQUARES] > 0
            ? cells[at + PRODUCTS] / cells[at + COVARIATE_SQUARES]
            : 0;
    double fitted =
        missing
            ? cells[at + WITHOUT_MEAN]
            : cells[at + WITH_MEAN] + slope * (covariate - cells[at + COVARIATE_MEAN]);
    double within =
        Double.isInfinite(top)
            ? Math.max(-1e120, Math.min(1e120, fitted))
            : Math.max(0, Math.min(top, fitted));
    // A slope from a few units can be wild.
    double wanted = count < FEW ? 0 : (within - mean) * count / (count + FEW);
    double reach = cells[at + LARGEST_ADJUSTMENT];
    cells[at + LARGEST_ADJUSTMENT] = Math.max(reach, Math.abs(wanted));
    return Math.max(-reach, Math.min(reach, wanted));
  }

  private void regress(double[] cells, double covariate, double outcome) {
    if (Double.isNaN(covariate)) {
      cells[at + WITHOUT_MEAN] += (outcome - cells[at + WITHOUT_MEAN]) / ++cells[at + WITHOUT];
      return;
    }
    double count = ++cells[at + WITH];
    double step = covariate - cells[at + COVARIATE_MEAN];
    cells[at + COVARIATE_MEAN] += step / count;
    cells[at + WITH_MEAN] += (outcome - cells[at + WITH_MEAN]) / count;
    cells[at + COVARIATE_SQUARES] += step * (covariate - cells[at + COVARIATE_MEAN]);
    cells[at + PRODUCTS] += step * (outcome - cells[at + WITH_MEAN]);
  }
}
