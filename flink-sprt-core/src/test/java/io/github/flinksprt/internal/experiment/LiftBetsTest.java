package io.github.flinksprt.internal.experiment;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.Scale;

class LiftBetsTest {
  @Property(seed = "1", tries = 5000)
  void theQuadraticNeverLiesAboveTheLog(
      @ForAll @DoubleRange(min = -7, max = 7) @Scale(4) double log,
      @ForAll @DoubleRange(min = 0, max = 1) @Scale(4) double v) {
    for (double z : new double[] {Math.expm1(log), Math.expm1(log / 50)}) {
      double[] coefficients = new double[2];
      LiftBets.addBound(coefficients, 0, z, 0, 1);
      assertThat(v * coefficients[0] - v * v * coefficients[1])
          .isLessThanOrEqualTo(Math.log1p(v * z) + 1e-15);
      assertThat(LiftBets.logBound(z)).isLessThanOrEqualTo(Math.log1p(z) + 1e-15);
    }
  }

  /** Sums over both arms, both values of a covariate and both outcomes, so the mean is exact. */
  @Property(seed = "2", tries = 2000)
  void theMeanFactorIsAtMostOneAtTheTrueLift(@ForAll long seed) {
    RandomGenerator random = new SplittableRandom(seed);
    double share = random.nextDouble(0.02, 0.98);
    double[][] rates = {
      {random.nextDouble(), random.nextDouble()}, {random.nextDouble(), random.nextDouble()}
    };
    double position =
        LiftBets.positionOf((rates[1][0] + rates[1][1]) / (rates[0][0] + rates[0][1]) - 1);
    Forecast forecast = new Forecast();
    forecast.mean = random.nextDouble();
    double[] forecasts = {forecast.mean, forecast.mean};
    if (random.nextBoolean()) {
      Arrays.setAll(forecasts, covariate -> random.nextDouble());
    }
    double reach =
        Math.max(Math.abs(forecasts[0] - forecast.mean), Math.abs(forecasts[1] - forecast.mean));
    forecast.mostBelow = Math.min(1, forecast.mean + reach);
    forecast.mostAbove = Math.min(1, 1 - forecast.mean + reach);
    forecast.variance = random.nextDouble(0.001, 0.25);
    forecast.plannedEffect = Math.exp(-6 * random.nextDouble());
    forecast.confidence = 1;
    LiftBets bets = new LiftBets(0);
    bets.stake(forecast, share);
    for (Side side : Side.BOTH) {
      double mean = 0;
      for (int outcome = 0; outcome < 8; outcome++) {
        int arm = outcome / 4;
        int covariate = outcome / 2 % 2;
        int value = outcome % 2;
        double[] cells = new double[LiftBets.CELLS];
        forecast.adjustment = forecasts[covariate] - forecast.mean;
        forecast.residual = value - forecasts[covariate];
        bets.settle(cells, forecast, arm == 1, share, 1);
        mean +=
            (arm == 1 ? share : 1 - share)
                / 2
                * Math.abs(1 - value - rates[arm][covariate])
                * Math.exp(bets.logEvidence(cells, side, position));
      }
      assertThat(mean).isLessThanOrEqualTo(1 + 1e-12);
    }
  }
}
