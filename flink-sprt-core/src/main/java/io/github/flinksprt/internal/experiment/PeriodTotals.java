package io.github.flinksprt.internal.experiment;

import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.Hashes;
import java.util.Arrays;

/**
 * Gathers rows of totals into a period. A period is complete once it has a row of every arm that
 * has a share, or when a row of the next period comes.
 */
final class PeriodTotals {
  /** Exports often stamp each arm's row as they write it. */
  static final double SKEW_MILLIS = 60_000;

  private static final int TIME = 0;
  private static final int ARMS = 1;

  // The cells of each arm.
  private static final int ROWS = 0;
  private static final int UNITS = 1;
  private static final int CONVERTED = 2;
  private static final int SHARE = 3;
  private static final int ARM_CELLS = 4;

  // By arm, the period that was last taken.
  final double[] units;
  final double[] converted;
  final double[] shares;

  private final int at;

  PeriodTotals(int first, int arms) {
    at = first;
    units = new double[arms];
    converted = new double[arms];
    shares = new double[arms];
  }

  /** The index after its last cell. */
  int end() {
    return cellsOf(units.length);
  }

  private int cellsOf(int arm) {
    return at + ARMS + arm * ARM_CELLS;
  }

  /**
   * Whether the rows that wait are of an earlier period: its arm has one of another time, or they
   * are a minute away.
   */
  boolean isOvertaken(double[] cells, Observation row, int own) {

    double apart = Math.abs(cells[at + TIME] - (double) row.time());
    return isWaiting(cells)
        && (apart >= SKEW_MILLIS || (apart > 0 && cells[cellsOf(own) + ROWS] > 0));
  }

  /** That of the last row that waits. */
  double time(double[] cells) {
    return cells[at + TIME];
  }

  boolean isWaiting(double[] cells) {
    for (int arm = 0; arm < units.length; arm++) {
      if (cells[cellsOf(arm) + ROWS] > 0) {
        return true;
      }
    }
    return false;
  }

  /** Adds a row, and tells whether its period is complete. */
  boolean add(double[] cells, Observation row, int own, double ones, double[] split) {
    cells[at + TIME] = (double) row.time();
    cells[cellsOf(own) + ROWS]++;
    cells[cellsOf(own) + UNITS] += row.trials();
    cells[cellsOf(own) + CONVERTED] += ones;
    boolean complete = true;
    for (int arm = 0; arm < units.length; arm++) {
      cells[cellsOf(arm) + SHARE] = split[arm];
      complete &= cells[cellsOf(arm) + ROWS] > 0 || split[arm] == 0;
    }
    return complete;
  }

  /** Whether the period that was last taken has no unit. */
  boolean isEmpty() {
    for (double count : units) {
      if (count > 0) {
        return false;
      }
    }
    return true;
  }

  /** Of an arm in the period that was last taken, the units whose value is that 0 or 1. */
  double unitsWith(int value, int arm) {
    return value == 1 ? converted[arm] : units[arm] - converted[arm];
  }

  /** How many have converted, of a few of that arm's units that are drawn without replacement. */
  double drawConverted(int arm, double few, long seed) {
    long draws = Hashes.mix(seed, arm);
    double ones = 0;
    for (int drawn = 0; drawn < few; drawn++) {
      double u = Hashes.uniform(Hashes.mix(draws, drawn), 0);
      ones += u * (units[arm] - drawn) < converted[arm] - ones ? 1 : 0;
    }
    return ones;
  }

  /**
   * Takes the period and adds it to the totals. Arms that have decided then have no units in it.
   */
  void take(double[] cells, ArmTotals totals, OpenArms open) {
    take(cells);
    for (int arm = 0; arm < units.length; arm++) {
      totals.of(arm).addCoins(cells, converted[arm], units[arm]);
      units[arm] = open.isOpen(cells, arm) ? units[arm] : 0;
    }
  }

  /** Moves the period into this object's arrays. */
  void take(double[] cells) {
    for (int arm = 0; arm < units.length; arm++) {
      units[arm] = cells[cellsOf(arm) + UNITS];
      converted[arm] = cells[cellsOf(arm) + CONVERTED];
      shares[arm] = cells[cellsOf(arm) + SHARE];
    }
    Arrays.fill(cells, at, end(), 0);
  }
}
