package io.github.flinksprt.internal.experiment;

/**
 * Tells whether a treatment's units cover a period, or leave a stretch of it out, as after an
 * outage or a launch in mid-week. A stretch that the last two periods also lacked, such as the
 * weekend of an office, is none. Times count in periods.
 */
final class PeriodCover {
  /** The share of a period by which its longest gap may exceed the usual one. */
  private static final double TOLERANCE = 0.1;

  private static final int LAST = 0;
  private static final int UNITS = 1;
  private static final int LONGEST = 2;

  /** The longest gaps of the last period with units, and of the one before. */
  private static final int EARLIER = 3;

  private static final int PERIODS = 5;
  static final int CELLS = 6;

  private final int at;

  PeriodCover(int first) {
    at = first;
  }

  void add(double[] cells, double time) {
    cells[at + LONGEST] = Math.max(cells[at + LONGEST], time - cells[at + LAST]);
    cells[at + LAST] = Math.max(cells[at + LAST], time);
    cells[at + UNITS]++;
  }

  /**
   * Ends a period, begins a later one, and tells whether the first was covered.
   *
   * @param step the time between two rows of totals, or NaN for units that come at random
   */
  boolean end(double[] cells, long period, long next, double step) {
    double units = cells[at + UNITS];
    double longest = Math.max(cells[at + LONGEST], (double) period + 1 - cells[at + LAST]);
    double usual = Math.min(cells[at + EARLIER], cells[at + EARLIER + 1]);
    // Among so many random times, a longer gap than this has a chance of 1 in 50.
    double allowed =
        Double.isNaN(step) ? usual + (Math.log(units) + 4) / units : Math.max(usual, step);
    if (units > 0) {
      cells[at + EARLIER + 1] = cells[at + PERIODS]++ == 0 ? longest : cells[at + EARLIER];
      cells[at + EARLIER] = longest;
    }
    cells[at + LAST] = (double) next;
    cells[at + UNITS] = 0;
    cells[at + LONGEST] = 0;
    return units == 0 || longest <= allowed + TOLERANCE;
  }
}
