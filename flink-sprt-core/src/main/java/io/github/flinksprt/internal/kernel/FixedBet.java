package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.boost.Law;
import io.github.flinksprt.internal.boost.RatioLaw;
import org.jspecify.annotations.Nullable;

/** The likelihood ratio of two fixed hypotheses. Its one cell sums the statistic. */
public final class FixedBet implements Bet {
  private static final int SUM = 0;
  private static final int CELLS = 1;

  private final Family family;
  private final double h0;
  private final double known;
  private final boolean rising;
  private final RatioLaw law;
  private int at;

  public FixedBet(Family family, double h0, double h1, double known) {
    this.family = family;
    this.h0 = h0;
    this.known = known;
    this.rising = h1 > h0;
    this.law = family.newLaw().set(family.mean(h0, h0, known), family.mean(h1, h0, known));
  }

  @Override
  public int place(int first) {
    at = first;
    return first + CELLS;
  }

  @Override
  public void start(double[] cells) {
    cells[at + SUM] = 0;
  }

  @Override
  public @Nullable String problem(Observation observation) {
    return family.valueProblem(observation.value());
  }

  @Override
  public Law fixedLaw() {
    return law;
  }

  @Override
  public Law law(double[] cells, Observation observation) {
    return law;
  }

  @Override
  public double logFactor(double[] cells, Observation observation, long entropy) {
    double statistic = family.statistic(observation.value(), h0, known);
    cells[at + SUM] += statistic;
    return law.logRatio(statistic);
  }

  @Override
  public double baseline(Observation observation) {
    return family.expectedValue(h0, known);
  }

  @Override
  public void describe(double[] cells, long n, ResultFields fields) {
    fields.direction = family.direction(rising);
    fields.estimate = family.parameter(cells[at + SUM] / (double) n, h0, known);
  }
}
