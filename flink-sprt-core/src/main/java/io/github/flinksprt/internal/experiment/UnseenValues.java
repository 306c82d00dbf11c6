package io.github.flinksprt.internal.experiment;

import io.github.flinksprt.internal.EvaluatorInternals;

/**
 * Says how far from its forecast an outcome may yet lie where no cap bounds it, so that no bet
 * grows rich while a rare large value is still to come.
 *
 * <p>The usual size of some values is {@code E[x²] / E|x|}: their mean, with each weighted by its
 * share of the sum, so that zeros do not count. The bets stay fair under any tail that ends within
 * {@link #TIMES} that size.
 */
final class UnseenValues {
  private static final int TIMES = EvaluatorInternals.UNSEEN_TIMES;

  private static final int SIZES = 0;
  private static final int SQUARES = 1;

  /** 1 once a value has been negative. */
  private static final int SIGNED = 2;

  // Of a ratio's denominators.
  private static final int PERS = 3;
  private static final int PER_SQUARES = 4;
  private static final int LARGEST_PER = 5;

  private final int at;
  private final double top;
  private final boolean ratio;

  UnseenValues(int first, AbSettings settings) {
    at = first;
    top = settings.top();
    ratio = settings.extras().per();
  }

  /** The index after its last cell. */
  int end() {
    return at + (ratio ? LARGEST_PER : SIGNED) + 1;
  }

  void add(double[] cells, double value, double per) {
    cells[at + SIZES] += Math.abs(value);
    cells[at + SQUARES] += value * value;
    if (value < 0) {
      cells[at + SIGNED] = 1;
    }
    if (ratio) {
      addPers(cells, per, 1);
    }
  }

  private void addPers(double[] cells, double per, double units) {
    cells[at + PERS] += units * per;
    cells[at + PER_SQUARES] += units * per * per;
    cells[at + LARGEST_PER] = Math.max(cells[at + LARGEST_PER], per);
  }

  /** Takes an arm of a stored run, of which only the moments are known. */
  void inherit(double[] cells, ArmTotals totals, int arm) {
    Moments values = totals.of(arm);
    cells[at + SIZES] += values.count(cells) * Math.abs(values.mean(cells));
    cells[at + SQUARES] += values.squaresAbout(cells, 0);
    if (values.mean(cells) < 0) {
      cells[at + SIGNED] = 1;
    }
    if (ratio) {
      addPers(cells, totals.meanPer(cells, arm), values.count(cells));
    }
  }

  private double usual(double[] cells, int squares, int sizes) {
    return cells[at + sizes] > 0 ? cells[at + squares] / cells[at + sizes] : 0;
  }

  /** Sets how far below and above the forecast the stakes must allow an outcome to be. */
  void allowFor(double[] cells, Forecast forecast) {
    double value =
        (Double.isFinite(top) ? top : TIMES * usual(cells, SQUARES, SIZES)) / forecast.usualPer;
    // A ratio's outcome is lowest for a unit with a large denominator and no value.
    double lost =
        forecast.mean * (ratio ? TIMES * usual(cells, PER_SQUARES, PERS) / forecast.usualPer : 1);
    forecast.mostBelow = Math.max(0, cells[at + SIGNED] * value + lost) + forecast.reach;
    forecast.mostAbove = value - (ratio ? Math.min(0, lost) : lost) + forecast.reach;
  }

  /**
   * Also allows for a unit whose value is its whole denominator, as when every request of one user
   * fails. That unit is as large as the largest so far, or twice the usual size if that is less.
   */
  void allowForBurst(double[] cells, Forecast forecast) {
    double per = Math.min(cells[at + LARGEST_PER], 2 * usual(cells, PER_SQUARES, PERS));
    forecast.mostAbove = Math.max(forecast.mostAbove, per / forecast.usualPer + forecast.reach);
  }
}
