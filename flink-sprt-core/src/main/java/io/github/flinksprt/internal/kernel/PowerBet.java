package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.internal.boost.Law;
import io.github.flinksprt.internal.boost.PowerLaw;

/** Vovk's bet {@code κ p^(κ-1)} on small p-values. It keeps no cells. */
public final class PowerBet extends PValueBet {
  private final PowerLaw law;

  public PowerBet(double kappa) {
    law = new PowerLaw(kappa);
  }

  @Override
  public int place(int first) {
    return first;
  }

  @Override
  public void start(double[] cells) {}

  @Override
  public Law fixedLaw() {
    return law;
  }

  @Override
  public Law law(double[] cells, Observation observation) {
    return law;
  }

  @Override
  double settle(double[] cells, double p) {
    return law.factor(p);
  }

  @Override
  Result.Direction direction(double[] cells) {
    return Result.Direction.UP;
  }
}
