package io.github.flinksprt.internal.experiment;

/**
 * Bets whose stakes hold still within a period, so that all its units weigh alike.
 *
 * <p>With one stake {@code λ}, a unit's factor has a mean of at most {@code exp(λ d)}, where {@code
 * d} is how far its own effect lies beyond the tested one. So at the end of a period over which
 * those add up to 0, the mean capital has not grown, whatever each day did. That holds for any
 * forecast, which may therefore move. The stakes allow for any forecast that there can be.
 */
final class HeldBets {
  /**
   * The chance of the treatment that the stakes were planned for, or 0 until the period's first
   * unit.
   */
  private static final int SHARE = 0;

  private static final int PLANNED_EFFECT = 1;
  private static final int VARIANCE = 2;
  private static final int HEADROOM = 3;

  /** 1 once a period has ended. */
  private static final int EXPERIENCED = 4;

  /**
   * 1 once the smaller arm's share has halved in this period, so that the stakes could not hold.
   */
  private static final int SLIPPED = 5;

  private static final int BETS = 6;
  static final int CELLS = BETS + LiftBets.CELLS;

  /**
   * The first stakes suit units that have the largest value this often, and else 0. Any rate would
   * give the same.
   */
  private static final double RATE = 0.1;

  /** For an absolute margin they suit a rate of so many margins, or else this least one. */
  private static final double MARGINS = 4;

  private static final double LEAST_RATE = 0.02;

  final LiftBets bets;
  private final int at;
  private final AbSettings settings;
  private final Forecast plan = new Forecast();

  HeldBets(int first, AbSettings settings, double span) {
    at = first;
    this.settings = settings;
    bets = new LiftBets(first + BETS, span);
    plan.confidence = 1;
  }

  boolean hasSlipped(double[] cells) {
    return cells[at + SLIPPED] == 1;
  }

  void endPeriod(double[] cells) {
    cells[at + SLIPPED] = 0;
    cells[at + EXPERIENCED] = 1;
    cells[at + SHARE] = 0;
  }

  /**
   * Sets the stakes for the next units, whose outcomes lie from 0 to {@code top} unless that is
   * infinite.
   */
  void stake(double[] cells, Forecast now, double share, double top) {
    if (cells[at + SHARE] == 0) {
      cells[at + SHARE] = share;
      hold(
          cells,
          now,
          Double.isFinite(top) ? top : settings.cap() / Math.max(now.per, now.usualPer));
    }
    plan.plannedEffect = cells[at + PLANNED_EFFECT];
    plan.variance = cells[at + VARIANCE];
    plan.headroom = cells[at + HEADROOM];
    plan.mostBelow = top;
    plan.mostAbove = top;
    double planned = Math.min(cells[at + SHARE], 1 - cells[at + SHARE]);
    double smaller = Math.min(share, 1 - share);
    if (smaller < planned / 2) {
      cells[at + SLIPPED] = 1;
    }
    if (Double.isFinite(top)) {
      bets.stake(plan, planned, plan, Math.min(planned, smaller));
    } else {
      bets.stake(plan, planned, now, share);
    }
  }

  private void hold(double[] cells, Forecast now, double top) {
    if (cells[at + EXPERIENCED] == 1
        && now.plannedEffect > 0
        && now.variance > 0
        && now.confidence > 0.5) {
      cells[at + PLANNED_EFFECT] = now.plannedEffect;
      cells[at + VARIANCE] = now.variance / now.confidence;
      cells[at + HEADROOM] = now.headroom;
    } else {
      cells[at + PLANNED_EFFECT] = settings.plannedEffect(RATE * top);
      cells[at + VARIANCE] =
          top
              * (settings.absolute()
                  ? Math.min(top / 4, Math.max(LEAST_RATE * top, MARGINS * settings.mde()))
                  : RATE * top);
      cells[at + HEADROOM] = Double.POSITIVE_INFINITY;
    }
  }
}
