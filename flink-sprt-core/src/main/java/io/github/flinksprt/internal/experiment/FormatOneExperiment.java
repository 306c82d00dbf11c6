package io.github.flinksprt.internal.experiment;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.Result;
import java.util.List;

/**
 * Carries an experiment over from state format 1, which bet on clipped scores and kept each arm's
 * moments. The bets are played again on two values per arm that have those moments, which for
 * values of 0 and 1 are the data itself. Their capital is then cut to what the stored run had, so
 * alpha and beta hold across the upgrade.
 */
final class FormatOneExperiment {
  // The cells of each treatment, which follow the totals. After them comes the room left to each
  // futility test.
  private static final int CLOSED = 0;
  private static final int ROOM = 1;
  private static final int LEAST_ROOM = 2;
  private static final int FUTILITY_ROOMS = 14;

  private FormatOneExperiment() {}

  /** An arm as two values, with the share of its units that have the higher. */
  private record TwoValues(double low, double high, double highShare) {
    static TwoValues of(Moments arm, double[] cells, double top) {
      double mean = arm.mean(cells);
      double variance = arm.variance(cells);
      if (!(variance > 0)) {
        return new TwoValues(mean, mean, 0);
      }
      double below = mean > 0 ? Math.min(mean, Math.sqrt(variance)) : Math.sqrt(variance);
      double high = Math.min(top, mean + variance / below);
      double low =
          Math.max(Double.isFinite(top) ? 0 : -Double.MAX_VALUE, mean - variance / (high - mean));
      return new TwoValues(low, high, (mean - low) / (high - low));
    }
  }

  /** {@code cells} already hold the totals. */
  static void carryOver(
      double[] old,
      double[] cells,
      AbSettings settings,
      ArmTotals totals,
      Comparison[] comparisons) {
    double logThreshold = Math.log(settings.threshold());
    int at = totals.end();
    for (Comparison comparison : comparisons) {
      int next = at + FUTILITY_ROOMS;
      double[] logFutilityCapitals = new double[2];
      for (Side side : Side.BOTH) {
        if (settings.hasFutility() && settings.tests(side)) {
          logFutilityCapitals[side.index()] = -Math.log(settings.beta()) - old[next++];
        }
      }
      if (old[at + CLOSED] != 0) {
        comparison.close(cells, Result.Type.UNDECIDED);
      } else {
        replay(cells, settings, totals, comparison);
        comparison.inherit(
            cells,
            logThreshold - old[at + ROOM],
            logThreshold - old[at + LEAST_ROOM],
            logFutilityCapitals);
      }
      at = next;
    }
    require(at == old.length, "This state is damaged: it has " + old.length + " cells.");
  }

  private static void replay(
      double[] cells, AbSettings settings, ArmTotals totals, Comparison comparison) {
    Moments control = totals.of(settings.control());
    Moments treatment = totals.of(comparison.arm);
    double units = control.count(cells) + treatment.count(cells);
    double share = treatment.count(cells) / units;
    if (!(share > 0 && share < 1)) {
      return;
    }

    double mean = (1 - share) * control.mean(cells) + share * treatment.mean(cells);
    double top =
        settings.capped() ? settings.cap() : totals.isBinary(cells) ? 1 : Double.POSITIVE_INFINITY;
    List<TwoValues> values =
        List.of(TwoValues.of(control, cells, top), TwoValues.of(treatment, cells, top));
    double furthest =
        values.stream()
            .mapToDouble(two -> Math.max(two.high - mean, mean - two.low))
            .max()
            .orElseThrow();

    LiftEstimate lift = comparison.lift;
    lift.learn(
        cells,
        mean,
        (control.squaresAbout(cells, mean) + treatment.squaresAbout(cells, mean)) / units,
        units);
    lift.beginBatch(cells, share, furthest);
    for (boolean treated : new boolean[] {false, true}) {
      TwoValues two = values.get(treated ? 1 : 0);
      double count = (treated ? treatment : control).count(cells);
      lift.addAlike(cells, two.high, treated, share, count * two.highShare);
      lift.addAlike(cells, two.low, treated, share, count * (1 - two.highShare));
    }
  }
}
