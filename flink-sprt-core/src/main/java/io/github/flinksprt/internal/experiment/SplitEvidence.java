package io.github.flinksprt.internal.experiment;

import io.github.flinksprt.internal.kernel.ResultFields;
import io.github.flinksprt.internal.kernel.SplitBet;
import java.util.Arrays;

/**
 * The evidence that units do not fall into arms as their splits say, from single units or from
 * totals, under a split that may move. Like {@link SplitBet} it mixes three Dirichlet forecasts;
 * each is centred on the present split, corrected by how far each arm has been off so far.
 */
final class SplitEvidence {
  /** Frozen: of the priors that are mixed. Each has a cell. */
  private static final double[] CONCENTRATIONS = {10, 1_000, 100_000};

  // The cells: each forecast's capital; then by arm its units, and the units that it was due.
  private static final int CAPITALS = 0;
  private static final int COUNTS = CONCENTRATIONS.length;

  private final int at;
  private final int arms;

  private final int counts;
  private final int due;
  private final double[] forecast;

  SplitEvidence(int first, Assignment assignment) {
    this.at = first;
    this.arms = assignment.size();

    this.counts = first + COUNTS;
    this.due = counts + arms;
    this.forecast = new double[arms];
  }

  /** The index after its last cell. */
  int end() {
    return due + arms;
  }

  void start(double[] cells) {
    Arrays.fill(cells, at, end(), 0);
    Arrays.fill(cells, at + CAPITALS, counts, 1.0 / CONCENTRATIONS.length);
  }

  double eValue(double[] cells) {
    double sum = 0;
    for (int bet = 0; bet < CONCENTRATIONS.length; bet++) {
      sum += cells[at + CAPITALS + bet];
    }
    return sum;
  }

  /** Sets the chances that one bet gives the arms. */
  private void forecast(double[] cells, double concentration, double[] shares) {
    double total = 0;
    for (int arm = 0; arm < arms; arm++) {
      double prior = concentration * shares[arm];
      forecast[arm] =
          prior == 0 ? 0 : shares[arm] * (prior + cells[counts + arm]) / (prior + cells[due + arm]);
      total += forecast[arm];
    }
    for (int arm = 0; arm < arms; arm++) {
      forecast[arm] /= total;
    }
  }

  /** {@code fixed} says that all earlier units came by the same shares. */
  void add(double[] cells, int arm, double[] shares, boolean fixed) {
    for (int bet = 0; bet < CONCENTRATIONS.length; bet++) {
      if (fixed) {
        // The corrected chances add up to 1 as they stand.
        double prior = CONCENTRATIONS[bet] * shares[arm];
        pay(cells, bet, (prior + cells[counts + arm]) / (prior + cells[due + arm]));
      } else {
        forecast(cells, CONCENTRATIONS[bet], shares);
        pay(cells, bet, forecast[arm] / shares[arm]);
      }
    }
    cells[counts + arm]++;
    addDue(cells, shares, 1);
  }

  /** Takes a unit, unless its arm has decided. */
  void add(double[] cells, int arm, double[] shares, boolean fixed, OpenArms open) {
    if (open.isOpen(cells, arm)) {
      add(cells, arm, open.among(cells, shares), fixed && open.areAll(cells));
    }
  }

  /** Takes the period that was last taken, in which arms that have decided have no units. */
  void add(double[] cells, PeriodTotals period, OpenArms open) {
    if (!period.isEmpty()) {
      add(cells, period.units, open.among(cells, period.shares));
    }
  }

  /**
   * Takes the units of a period by arm, by the ratio of a Dirichlet-multinomial chance to the
   * multinomial one.
   */
  void add(double[] cells, double[] units, double[] shares) {
    double before = total(cells);
    double all = 0;
    for (double count : units) {
      all += count;
    }
    for (int bet = 0; bet < CONCENTRATIONS.length; bet++) {
      forecast(cells, CONCENTRATIONS[bet], shares);
      double weight = CONCENTRATIONS[bet] + before;
      double log = -logRising(weight, all);
      for (int arm = 0; arm < arms; arm++) {
        if (units[arm] > 0) {
          log +=
              shares[arm] == 0
                  ? Double.POSITIVE_INFINITY
                  : logRising(weight * forecast[arm], units[arm])
                      - units[arm] * Math.log(shares[arm]);
        }
      }
      pay(cells, bet, Math.exp(log));
    }
    for (int arm = 0; arm < arms; arm++) {
      cells[counts + arm] += units[arm];
    }
    addDue(cells, shares, all);
  }

  /**
   * The log of {@code Γ(a + n) / Γ(a)}, by Stirling's series to within 1e-10. A difference of two
   * log gammas would lose its digits, and the library's log beta allocates.
   */
  private static double logRising(double a, double n) {
    if (a < 30) {
      return logRising(a + 1, n) - Math.log1p(n / a);
    }
    double b = a + n;
    return (a - 0.5) * Math.log1p(n / a)
        + n * (Math.log(b) - 1)
        + (1 / b - 1 / a) / 12
        - (1 / (b * b * b) - 1 / (a * a * a)) / 360;
  }

  /** The floor keeps out slow subnormals, and is far too small to matter. */
  private void pay(double[] cells, int bet, double factor) {
    cells[at + CAPITALS + bet] =
        Math.max(1e-200, Math.min(1e300, cells[at + CAPITALS + bet] * factor));
  }

  private void addDue(double[] cells, double[] shares, double units) {
    for (int arm = 0; arm < arms; arm++) {
      cells[due + arm] += units * shares[arm];
    }
  }

  private double total(double[] cells) {
    double total = 0;
    for (int arm = 0; arm < arms; arm++) {
      total += cells[counts + arm];
    }
    return total;
  }

  /** Names the arm that is furthest off. */
  void describe(double[] cells, Assignment assignment, ResultFields fields) {
    double total = total(cells);
    SplitBet.describeArms(
        arms,
        assignment::name,
        arm -> cells[counts + arm],
        arm -> cells[due + arm] / total,
        fields);
  }
}
