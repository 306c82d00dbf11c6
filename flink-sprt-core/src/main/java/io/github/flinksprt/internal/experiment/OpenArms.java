package io.github.flinksprt.internal.experiment;

/**
 * Leaves the treatments that have decided out of a split. They may well be switched off, so it is
 * watched among the control and the open ones.
 */
final class OpenArms {
  private final int control;

  /** By arm, the cell that is 1 once it has decided. The control's is not read. */
  private final int[] closedCells;

  private final double[] shares;

  OpenArms(int control, int[] closedCells) {
    this.control = control;
    this.closedCells = closedCells;
    shares = new double[closedCells.length];
  }

  boolean isOpen(double[] cells, int arm) {
    return arm == control || cells[closedCells[arm]] == 0;
  }

  boolean areAll(double[] cells) {
    for (int arm = 0; arm < shares.length; arm++) {
      if (!isOpen(cells, arm)) {
        return false;
      }
    }
    return true;
  }

  /** The chances of a unit that is in an open arm, valid until the next call. */
  double[] among(double[] cells, double[] all) {
    if (areAll(cells)) {
      return all;
    }
    double total = 0;
    for (int arm = 0; arm < shares.length; arm++) {
      shares[arm] = isOpen(cells, arm) ? all[arm] : 0;
      total += shares[arm];
    }
    for (int arm = 0; arm < shares.length && total > 0; arm++) {
      shares[arm] /= total;
    }
    return shares;
  }
}
