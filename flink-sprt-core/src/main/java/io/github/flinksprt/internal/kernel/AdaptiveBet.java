package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.boost.BinomialLaw;
import io.github.flinksprt.internal.boost.Law;
import io.github.flinksprt.internal.boost.RatioLaw;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A likelihood ratio whose null is a forecast, whose alternative is learnt, or that counts the ones
 * among a changing number of trials.
 */
public final class AdaptiveBet implements Bet {
  private static final int SUM = 0;
  private static final int EXPECTED = 1;
  private static final int COUNT = 2;
  private static final int CELLS = 3;

  /** A watch learns from about the last 20 values, or a quiet year would drown a change. */
  private static final double MEMORY_OF_A_WATCH = 0.95;

  private final Family family;
  private final boolean forecast;
  private final double fixedNull;
  private final double fixedKnown;
  private final Target target;
  private final RatioLaw law;
  private final @Nullable BinomialLaw binomial;
  private final boolean watched;

  /**
   * Whether a one-sided bet goes on while the data lies on the other side. It then loses, which
   * keeps a watch calm and lets a futility level be reached.
   */
  private final boolean alwaysBets;

  private int at;

  /** The sign of the last alternative less the last null. */
  private double lastSide;

  /** With NaN for {@code h0}, the null and {@code known} come with each observation. */
  public AdaptiveBet(
      Family family,
      double h0,
      Target target,
      double known,
      boolean trials,
      boolean watched,
      boolean hasFutility) {
    this.watched = watched;
    this.alwaysBets = watched || hasFutility;
    this.family = family;
    this.forecast = Double.isNaN(h0);
    this.fixedNull = h0;
    this.fixedKnown = known;
    this.target = target;
    this.binomial = trials ? new BinomialLaw() : null;
    this.law = binomial != null ? binomial : family.newLaw();
  }

  private double h0(Observation observation) {
    return forecast ? observation.h0() : fixedNull;
  }

  private double trials(Observation observation) {
    return binomial == null ? 1 : observation.trials();
  }

  private double known(Observation observation) {
    return forecast ? observation.sd() : fixedKnown;
  }

  @Override
  public int place(int first) {
    at = first;
    return first + CELLS;
  }

  @Override
  public void start(double[] cells) {
    Arrays.fill(cells, at, at + CELLS, 0);
  }

  @Override
  public @Nullable String problem(Observation observation) {
    String problem =
        binomial == null
            ? family.valueProblem(observation.value())
            : Family.trialsProblem(observation.value(), observation.trials());
    if (problem != null || !forecast) {
      return problem;
    }
    if (family == Family.GAUSSIAN && !(observation.sd() > 0 && Double.isFinite(observation.sd()))) {
      return "sd must be a finite number above 0, but is " + Checks.show(observation.sd());
    }
    problem = family.parameterProblem("h0", observation.h0());
    return problem != null || target.learnt()
        ? problem
        : family.parameterProblem("h1", target.resolve(observation.h0(), observation.h1()));
  }

  @Override
  public Law law(double[] cells, Observation observation) {
    double h0 = h0(observation);
    double known = known(observation);
    double mean0 = family.mean(h0, h0, known);
    double mean1 =
        target.learnt()
            ? learn(cells, mean0)
            : family.mean(target.resolve(h0, observation.h1()), h0, known);
    if (binomial != null) {
      binomial.trials(observation.trials());
    }
    lastSide = Math.signum(mean1 - mean0);
    return law.set(mean0, mean1);
  }

  private double learn(double[] cells, double mean0) {
    double learnt = family.learn(mean0, cells[at + SUM], cells[at + EXPECTED], cells[at + COUNT]);
    return !target.excludes(learnt, mean0)
        ? learnt
        : alwaysBets ? family.mirror(learnt, mean0) : mean0;
  }

  @Override
  public double baseline(Observation observation) {
    return trials(observation) * family.expectedValue(h0(observation), known(observation));
  }

  @Override
  public double logFactor(double[] cells, Observation observation, long entropy) {
    double h0 = h0(observation);
    double known = known(observation);
    double statistic = family.statistic(observation.value(), h0, known);
    cells[at + SUM] += statistic;
    cells[at + EXPECTED] += trials(observation) * family.mean(h0, h0, known);
    cells[at + COUNT] += trials(observation);
    return law.logRatio(statistic);
  }

  @Override
  public void dilute(double[] cells, double share) {

    for (int i = at; i < at + CELLS; i++) {
      cells[i] = Math.abs(cells[i]) > 1e-200 ? cells[i] * MEMORY_OF_A_WATCH : 0;
    }
  }

  /** A watch alarms on the bet that has just won. Under alpha the whole run counts. */
  private boolean favoursRise(double[] cells) {
    return (watched && lastSide != 0) ? lastSide > 0 : cells[at + SUM] > cells[at + EXPECTED];
  }

  @Override
  public void describe(double[] cells, long n, ResultFields fields) {
    boolean rising =
        switch (target.kind()) {
          case GREATER -> true;
          case LESS -> false;
          case SHIFT -> target.amount() > 0;
          case RATIO, ODDS_RATIO ->
              family == Family.GAUSSIAN ? favoursRise(cells) : target.amount() > 1;
          case VALUE, OBSERVED, DIFFERENT -> favoursRise(cells);
        };
    fields.direction = family.direction(rising);
    if (!forecast) {
      fields.estimate =
          family.parameter(cells[at + SUM] / cells[at + COUNT], fixedNull, fixedKnown);
    }
  }
}
