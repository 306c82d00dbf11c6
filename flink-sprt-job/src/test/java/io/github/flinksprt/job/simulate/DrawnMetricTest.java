package io.github.flinksprt.job.simulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.github.flinksprt.Experiment;
import io.github.flinksprt.Metric;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.internal.ExperimentPlan;
import io.github.flinksprt.internal.UnitParts;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The drawn values are what the output says of them. */
class DrawnMetricTest {
  private static final int UNITS = 100_000;
  private static final Metric M = Metric.of("m");

  private static ExperimentPlan plan(Metric guardrail) {
    return ExperimentMonitor.planOf(
        Experiment.of("A", Map.of("A", 1, "B", 1)).guardrail(guardrail.lowerIsBetter()));
  }

  private static DrawnMetric metric(Metric guardrail, double baseline) {
    return new DrawnMetric(
        plan(guardrail).metrics().get(0), new Baselines(Double.NaN, Map.of("m", baseline)));
  }

  private static double[] draw(DrawnMetric metric, double level, ToDoubleFunction<UnitParts> part) {
    SplittableRandom random = new SplittableRandom(1);
    return Stream.generate(() -> new UnitParts(1))
        .limit(UNITS)
        .mapToDouble(
            unit -> {
              metric.draw(random, level, unit, 0);
              return part.applyAsDouble(unit);
            })
        .toArray();
  }

  private static void assertMean(double[] values, double mean) {
    assertThat(StatUtils.mean(values))
        .isCloseTo(mean, within(4 * Math.sqrt(StatUtils.variance(values) / UNITS)));
  }

  @ParameterizedTest
  @CsvSource({"1, 0.2", "500, 20", "500, 300", "0.5, 0.1"})
  void valuesKeepUnderTheCapAndHaveTheMeanAndSpread(double cap, double baseline) {
    DrawnMetric metric = metric(M.cap(cap).margin(0.1), baseline);
    double[] harmed = draw(metric, metric.harmed(2), unit -> unit.value(0));
    assertThat(StatUtils.max(harmed)).isLessThanOrEqualTo(cap);
    assertMean(harmed, 1.2 * baseline);
    assertMean(
        draw(metric, baseline, unit -> Math.pow(unit.value(0) - baseline, 2)),
        Math.pow(0.1 * baseline / metric.standardDifference(), 2));
  }

  @ParameterizedTest
  @CsvSource({"1, 0.2", "5, 0.2", "500, 40"})
  void aRatioHasItsLevel(double cap, double baseline) {
    DrawnMetric metric = metric(M.cap(cap).per().margin(0.1), baseline);
    assertThat(StatUtils.max(draw(metric, baseline, unit -> unit.value(0))))
        .isLessThanOrEqualTo(cap);
    assertMean(draw(metric, baseline, unit -> unit.value(0) - baseline * unit.per(0)), 0);
  }

  @Test
  void aQuantileHasItsLevel() {
    DrawnMetric metric = metric(M.quantile(0.9).margin(0.1), 200);
    assertMean(draw(metric, metric.harmed(1), unit -> unit.value(0) < 220 ? 1 : 0), 0.9);
  }

  @Test
  void aCovariateHasItsCorrelation() {
    DrawnMetric metric = metric(M.cap(1).covariate().margin(0.1), 0.5);
    assertThat(
            new PearsonsCorrelation()
                .correlation(
                    draw(metric, 0.5, unit -> unit.value(0)),
                    draw(metric, 0.5, unit -> unit.covariate(0))))
        .isCloseTo(0.5, within(4 / Math.sqrt(UNITS)));
  }

  /** The information in a unit is the Kullback-Leibler divergence of the two coins. */
  @ParameterizedTest
  @CsvSource({"0.001, 0.1, false", "0.3, 0.02, false", "0.02, 0.05, false", "0.001, 0.0005, true"})
  void aUnitOfAScaleModelHoldsTheInformationOfSoMany(double rate, double margin, boolean absolute) {
    Metric guardrail = absolute ? M.cap(1).absoluteMargin(margin) : M.cap(1).margin(margin);
    DrawnMetric real = metric(guardrail, rate);
    ScaleModel model = ScaleModel.of(plan(guardrail), List.of(real), List.of(real.harmed(1)), 50);
    DrawnMetric drawn = model.metrics().get(0);
    assertThat(model.scale()).isEqualTo(50);
    assertThat(model.treated().get(0)).isCloseTo(drawn.harmed(1), within(1e-12));
    assertThat(divergence(drawn.baseline, drawn.harmed(1)))
        .isCloseTo(50 * divergence(rate, real.harmed(1)), withinPercentage(15));
  }

  private static double divergence(double p, double q) {
    return p * Math.log(p / q) + (1 - p) * Math.log((1 - p) / (1 - q));
  }
}
