package io.github.flinksprt.internal.experiment;

import io.github.flinksprt.Result;
import io.github.flinksprt.internal.kernel.ResultFields;

/**
 * Decides on one treatment, and reports on it so that no event contradicts itself: it rejects
 * exactly when the interval leaves 0 in a tested direction, and the interval always holds the
 * estimate. An interval is only ever widened, and an e-value lowered, to that end, so both stay
 * valid.
 */
final class Comparison {
  /** 1 once it has decided. */
  private static final int CLOSED = 0;

  /** The log of the largest e-value so far. */
  private static final int LOG_PEAK = 1;

  /** By side, the log of what a run from state format 1 must add to the evidence for futility. */
  private static final int FUTILITY_SURCHARGE = 2;

  private static final int STATISTICS = 4;

  /** Asymptotic bounds are costly, so they are tried at every so many units. */
  private static final int STRIDE = 32;

  /** An open test reports at most this share of its threshold. */
  private static final double SHORT_OF_THRESHOLD = Math.log(0.99);

  final int arm;
  final LiftEstimate lift;

  /** What the last step decided. */
  Result.Type last = Result.Type.UNDECIDED;

  private final int at;
  private final AbSettings settings;
  private final double logThreshold;
  private final double logFutility;
  private final double[] logWeights = new double[2];

  Comparison(int first, int firstAdded, AbSettings settings, ArmTotals totals, int arm) {
    this.at = first;
    this.settings = settings;
    this.arm = arm;
    lift = new LiftEstimate(first + STATISTICS, firstAdded, settings, totals, arm);
    logThreshold = Math.log(settings.threshold());
    logFutility = -Math.log(settings.beta());
    for (Side side : Side.BOTH) {
      logWeights[side.index()] = Math.log(settings.weight(side));
    }
  }

  int closedCell() {
    return at + CLOSED;
  }

  boolean isOpen(double[] cells) {
    return cells[at + CLOSED] == 0;
  }

  void close(double[] cells, Result.Type type) {
    cells[at + CLOSED] = 1;
    last = type;
  }

  /** The log of the evidence against no lift, in the tested directions. */
  double logEvidence(double[] cells) {
    double up = settings.increase() ? logEvidence(cells, Side.UP) : Double.NEGATIVE_INFINITY;
    double down = settings.decrease() ? logEvidence(cells, Side.DOWN) : Double.NEGATIVE_INFINITY;
    return Math.max(up, down) + Math.log1p(Math.exp(-Math.abs(up - down)));
  }

  private double logEvidence(double[] cells, Side side) {
    return logWeights[side.index()] + lift.bets.logEvidence(cells, side, 0);
  }

  /** Looks at the evidence after new units, and closes the comparison if it decides. */
  void decide(double[] cells) {
    boolean costly = !settings.isExact() && (long) lift.units(cells) % STRIDE != 0;
    for (Side side : Side.BOTH) {
      if (settings.tests(side)
          && lift.bets.mayReach(cells, side, 0, cells[at + LOG_PEAK] - logWeights[side.index()])) {
        double log = logEvidence(cells, side);
        cells[at + LOG_PEAK] =
            Math.max(cells[at + LOG_PEAK], Math.min(log, logThreshold + SHORT_OF_THRESHOLD));
        if (log >= logThreshold && !costly && side.sign * bound(cells, lift.bets, side) > 0) {
          close(cells, Result.Type.REJECT);
          return;
        }
      }
    }
    if (settings.hasFutility() && !costly && isFutile(cells)) {
      close(cells, Result.Type.FUTILITY);
    }
  }

  private boolean isFutile(double[] cells) {
    for (Side side : Side.BOTH) {
      if (settings.tests(side)
          && !lift.rulesOut(
              cells, lift.futilityBets, side.opposite(), side.sign * settings.mde(), logFutility)) {
        return false;
      }
    }
    for (Side side : Side.BOTH) {
      if (settings.tests(side)
          && !(side.sign * futilityBound(cells, side.opposite()) < settings.mde())) {
        return false;
      }
    }
    return true;
  }

  /** The lift that the truth lies on that side of, at the level alpha. */
  private double bound(double[] cells, LiftBets bets, Side side) {
    return lift.bound(cells, bets, side, settings.threshold() / settings.weight(side));
  }

  /** The same at the level beta. */
  private double futilityBound(double[] cells, Side side) {
    return lift.bound(
        cells,
        lift.futilityBets,
        side,
        Math.exp(logFutility + cells[at + FUTILITY_SURCHARGE + side.index()]));
  }

  /**
   * Takes over from a run of state format 1, with no more capital than it had against no lift and
   * against {@code mde}.
   */
  void inherit(double[] cells, double logCapital, double logPeak, double[] logFutilityCapitals) {
    lift.bets.scale(cells, Math.min(0, logCapital - logEvidence(cells)));
    cells[at + LOG_PEAK] = logPeak;
    for (Side side : Side.BOTH) {
      if (settings.hasFutility() && settings.tests(side)) {
        double own =
            lift.bets.logEvidence(
                cells, side.opposite(), LiftBets.positionOf(side.sign * settings.mde()));
        cells[at + FUTILITY_SURCHARGE + side.opposite().index()] =
            Math.max(0, own - logFutilityCapitals[side.index()]);
      }
    }
  }

  /** {@code withBounds} is false if the split is broken, which voids them. */
  ResultFields describe(double[] cells, Result.Type type, boolean withBounds) {
    ResultFields fields = new ResultFields();
    fields.type = type;
    fields.arm = settings.assignment().name(arm);
    boolean rejects = type == Result.Type.REJECT;
    double log = logEvidence(cells);
    fields.logEValue =
        !rejects
            ? Math.min(log, logThreshold + SHORT_OF_THRESHOLD)
            : settings.truncates() ? logThreshold : log;
    fields.eValue =
        rejects && settings.truncates() ? settings.threshold() : Math.exp(fields.logEValue);
    // Bonferroni: the p-value is compared with the alpha that the user asked for.
    fields.pValue =
        rejects && settings.truncates()
            ? settings.alpha()
            : Math.min(
                1,
                settings.treatments()
                    * Math.exp(-Math.max(fields.logEValue, cells[at + LOG_PEAK])));
    fields.estimate = lift.estimate(cells);
    if (Math.abs(fields.estimate) > 0) {
      fields.direction = fields.estimate > 0 ? Result.Direction.UP : Result.Direction.DOWN;
    }
    if (withBounds) {
      fields.lower = reportedBound(cells, Side.UP, type);
      fields.upper = reportedBound(cells, Side.DOWN, type);
    }
    return fields;
  }

  private double reportedBound(double[] cells, Side side, Result.Type type) {
    boolean rulesOut = type == Result.Type.FUTILITY && settings.tests(side.opposite());
    // Only the bound that a rejection rests on need not allow for a burst.
    LiftBets bets =
        type == Result.Type.REJECT && side.sign * lift.estimate(cells) > 0
            ? lift.bets
            : lift.futilityBets;
    double bound = rulesOut ? futilityBound(cells, side) : bound(cells, bets, side);
    boolean unproven = type != Result.Type.REJECT && settings.tests(side) && side.sign * bound > 0;
    return unproven ? 0 : bound;
  }
}
