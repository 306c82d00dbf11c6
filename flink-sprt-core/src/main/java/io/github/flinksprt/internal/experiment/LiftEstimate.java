package io.github.flinksprt.internal.experiment;

import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.Hashes;
import org.jspecify.annotations.Nullable;

/**
 * Keeps all the statistics of one treatment against the control, and gives the lift, its bounds and
 * the evidence against no lift.
 *
 * <p>For a mean of bounded values, all three come from {@link LiftBets} and are exact. For any
 * other metric the bets are exact only against the arms being alike, so the bounds must also hold
 * asymptotic ones.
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

  /**
   * The most units of a period of totals that serve the forecast alone, and their largest share.
   */
  private static final double PILOT_UNITS = 1024;

  private static final double PILOT_SHARE = 1.0 / 16;

  final LiftBets bets;

  /** The bets that must rule a lift out. For a ratio without a cap they allow for a burst. */
  final LiftBets futilityBets;

  /** Under {@code decide-every}, the bets that speak for whole periods. */
  final @Nullable HeldBets held;

  /** The indexes after its last cell of state format 2, and after the last of those added since. */
  final int end;

  final int addedEnd;

  private final AbSettings settings;
  private final ArmTotals totals;
  private final int arm;
  private final WeightedMeans means;
  private final OutcomeModel model;
  private final @Nullable QuantileHistograms histograms;
  private final @Nullable UnseenValues unseen;
  private final boolean allowsForBursts;

  /** The outcomes that are bet on lie from 0 to this, unless it is infinite. */
  private final double top;

  private final Forecast forecast = new Forecast();

  LiftEstimate(int first, int firstAdded, AbSettings settings, ArmTotals totals, int arm) {
    this.settings = settings;
    this.totals = totals;
    this.arm = arm;
    double span = settings.absolute() ? settings.top() : Double.NaN;
    bets = new LiftBets(first, span);
    means = new WeightedMeans(first + LiftBets.CELLS);
    model = new OutcomeModel(first + LiftBets.CELLS + WeightedMeans.CELLS, settings);
    histograms =
        settings.comparesQuantiles()
            ? new QuantileHistograms(model.end(), settings.quantile(), settings.mde())
            : null;
    end = model.end() + (histograms == null ? 0 : QuantileHistograms.CELLS);
    top = histograms != null ? 1 : settings.isExact() ? settings.top() : Double.POSITIVE_INFINITY;
    unseen = Double.isFinite(top) ? null : new UnseenValues(firstAdded, settings);
    int next = unseen == null ? firstAdded : unseen.end();
    allowsForBursts = settings.extras().per() && Double.isInfinite(settings.top());
    futilityBets = allowsForBursts ? new LiftBets(next) : bets;
    next += allowsForBursts ? LiftBets.CELLS : 0;
    held = settings.holdsStakes() ? new HeldBets(next, settings, span) : null;
    addedEnd = next + (held == null ? 0 : HeldBets.CELLS);
  }

  /** Fills the added cells of a stored run from its totals. */
  void inherit(double[] cells) {
    if (unseen != null) {
      unseen.inherit(cells, totals, settings.control());
      unseen.inherit(cells, totals, arm);
    }
  }

  private void forecast(double[] cells) {
    model.forecast(cells, top, top == 1 && histograms == null && totals.isBinary(cells), forecast);
    if (unseen != null) {
      unseen.allowFor(cells, forecast);
    }
  }

  /**
   * Takes a unit of any arm, with the chances of all, and tells whether it says anything of this
   * treatment.
   */
  boolean add(double[] cells, double value, Observation unit, int own, double[] shares) {
    double share = shares[arm] / (shares[arm] + shares[settings.control()]);
    boolean counts = (own == arm || own == settings.control()) && share > 0 && share < 1;
    if (counts) {
      add(cells, value, unit, own == arm, share);
    }
    return counts;
  }

  private void stake(double[] cells, double share) {
    bets.stake(forecast, share);
    if (held != null) {
      held.stake(cells, forecast, share, top);
    }
  }

  private void settle(double[] cells, boolean treated, double share, double units) {
    bets.settle(cells, forecast, treated, share, units);
    if (held != null) {
      held.bets.settle(cells, forecast, treated, share, units);
    }
  }

  private void add(double[] cells, double value, Observation unit, boolean treated, double share) {
    double outcome = value;
    forecast(cells);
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
    model.score(cells, outcome, unit, top, forecast);
    if (unseen != null) {
      forecast.fitLimits();
    }
    stake(cells, share);
    settle(cells, treated, share, 1);
    if (unseen != null) {
      if (allowsForBursts) {
        unseen.allowForBurst(cells, forecast);
        futilityBets.stake(forecast, share);
        futilityBets.settle(cells, forecast, treated, share, 1);
      }
      unseen.add(cells, value, unit.per());
    }
    // With no forecast, the first unit would add its whole square to the variance.
    if (!first) {
      means.add(cells, forecast, treated, share, 1);
    }
  }

  /**
   * Takes a period, and tells whether it has units of both arms. Given how many each has, the bets
   * keep their mean with the observed shares in place of the chances, as long as the stakes are set
   * without a look at the units that they are placed on. So totals need no split.
   *
   * <p>While the forecast knows too few units, it learns from a random few of the period, and the
   * bets are on the rest.
   */
  boolean add(double[] cells, PeriodTotals period, long entropy) {
    int control = settings.control();
    if (period.units[control] == 0 || period.units[arm] == 0) {
      return false;
    }
    double all = period.units[control] + period.units[arm];
    double pilot = Math.min(PILOT_UNITS, PILOT_SHARE * all);
    double part = model.units(cells) < pilot ? pilot / all : 0;
    double fewA = Math.floor(part * period.units[control]);
    double fewB = Math.floor(part * period.units[arm]);
    long seed = Hashes.mix(Hashes.mix(entropy, arm), (long) model.units(cells));
    double onesA = period.drawConverted(control, fewA, seed);
    double onesB = period.drawConverted(arm, fewB, seed);
    learnCoins(cells, onesA + onesB, fewA + fewB);

    double share = (period.units[arm] - fewB) / (all - fewA - fewB);
    forecast(cells);
    stake(cells, share);
    for (int value = 0; value <= 1; value++) {
      forecast.residual = value - forecast.mean;
      double ofA = period.unitsWith(value, control);
      double ofB = period.unitsWith(value, arm);
      settle(cells, false, share, ofA - (value == 1 ? onesA : fewA - onesA));
      settle(cells, true, share, ofB - (value == 1 ? onesB : fewB - onesB));
      means.add(cells, forecast, false, period.units[arm] / all, ofA);
      means.add(cells, forecast, true, period.units[arm] / all, ofB);
    }
    learnCoins(
        cells,
        period.converted[control] + period.converted[arm] - onesA - onesB,
        all - fewA - fewB);
    return true;
  }

  private void learnCoins(double[] cells, double ones, double units) {
    if (units > 0) {
      double rate = ones / units;
      learn(cells, rate, rate * (1 - rate), units);
    }
  }

  /**
   * Sets one stake for a batch of units, which {@link #addAlike} then takes. Their values lie no
   * further than that from their mean.
   */
  void beginBatch(double[] cells, double share, double furthest) {
    forecast(cells);
    if (unseen != null) {
      forecast.mostBelow = Math.max(forecast.mostBelow, furthest);
      forecast.mostAbove = Math.max(forecast.mostAbove, furthest);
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

  /**
   * An arm's mean, ratio or quantile, or NaN. The plain means serve unless a covariate or a moving
   * split calls for the weighted ones.
   */
  double level(double[] cells, boolean treated) {
    if (histograms != null) {
      return histograms.quantile(cells, treated);
    }
    double plain = totals.mean(cells, treated ? arm : settings.control());
    double weighted = means.mean(cells, treated);
    // A weighted mean of values that are all 0 is only near 0.
    if ((!settings.extras().covariate() && settings.assignment().isFixed())
        || !(Math.abs(plain) > 0 && Double.isFinite(weighted))) {
      return plain;
    }
    return settings.isExact() ? Math.max(0, Math.min(top, weighted)) : weighted;
  }

  /** The lift, or NaN if there is none. A relative one is infinite over a control of 0. */
  double estimate(double[] cells) {
    double control = level(cells, false);
    double lift = (level(cells, true) - control) / (settings.absolute() ? 1 : Math.abs(control));
    // Equal means may differ by rounding, and that has no direction.
    return Math.abs(lift) < 1e-13 * (settings.absolute() ? top : 1) ? 0 : lift;
  }

  /**
   * The lift that the truth lies on that side of, by evidence of {@code threshold} in those bets.
   * It may be infinite, and is widened to hold the estimate.
   */
  double bound(double[] cells, LiftBets by, Side side, double threshold) {
    double estimate = estimate(cells);
    return Double.isNaN(estimate)
        ? side.none()
        : side.widen(rawBound(cells, by, side, threshold), estimate);
  }

  private double rawBound(double[] cells, LiftBets by, Side side, double threshold) {
    if (histograms != null) {
      return histograms.bound(cells, side, threshold);
    }
    if (settings.isExact()) {
      return by.bound(cells, side, Math.log(threshold));
    }
    double bound = asymptoticBound(cells, side, threshold);
    // The bets tell one lift from another only between means that are not negative.
    if (Double.isFinite(bound) && level(cells, false) >= 0 && level(cells, true) >= 0) {
      double ofBets = Math.max(-1, by.bound(cells, side, Math.log(threshold)) / shownShare(cells));
      return side.widen(bound, ofBets);
    }
    return bound;
  }

  /**
   * Whether those bets have so much evidence that the truth lies on that side of a lift. It is
   * quick, and needed beside a {@link #bound} that says so. A quantile's bets know only the side of
   * 0.
   */
  boolean rulesOut(double[] cells, LiftBets by, Side side, double lift, double logThreshold) {
    if (histograms != null && side.sign * lift < 0) {
      return true;
    }
    double position = position(cells, by, lift);
    return by.mayReach(cells, side, position, logThreshold)
        && by.logEvidence(cells, side, position) >= logThreshold;
  }

  /** Where those bets have a lift. */
  double position(double[] cells, LiftBets by, double lift) {
    return by.positionOfChange(
        histograms != null
            ? 0
            : lift * shownShare(cells) * (totals.of(settings.control()).mean(cells) < 0 ? -1 : 1));
  }

  /**
   * How much of a ratio's lift its linear outcome shows, which is less where the arms' denominators
   * differ. It is 1 for a mean.
   */
  private double shownShare(double[] cells) {
    if (!settings.extras().per()) {
      return 1;
    }
    double ofA = totals.meanPer(cells, settings.control());
    double ofB = totals.meanPer(cells, arm);
    double inA = totals.of(settings.control()).count(cells);
    double inB = totals.of(arm).count(cells);
    double usual = (inA * ofA + inB * ofB) / (inA + inB);
    return usual > 0 ? Math.max(1e-9, Math.min(1, ofA / usual * ofB / usual)) : 1;
  }

  private double asymptoticBound(double[] cells, Side side, double threshold) {
    Moments control = totals.of(settings.control());
    Moments treatment = totals.of(arm);
    double smaller = Math.min(control.count(cells), treatment.count(cells));
    double nonzero =
        (control.nonzero(cells) + treatment.nonzero(cells))
            / (control.count(cells) + treatment.count(cells));
    if (smaller < FEWEST_UNITS || smaller * nonzero < FEWEST_NONZERO) {
      return side.none();
    }
    forecast(cells);
    return means.bound(cells, side, forecast, threshold);
  }

  double units(double[] cells) {
    return model.units(cells);
  }
}
