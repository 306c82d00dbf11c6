package io.github.flinksprt.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.apache.commons.math3.stat.inference.ChiSquareTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class RankSketchTest {
  static Stream<Arguments> streams() {
    return Stream.of(
        Arguments.of("continuous", (ToDoubleFunction<Random>) Random::nextGaussian),
        Arguments.of(
            "heavily tied",
            (ToDoubleFunction<Random>) random -> random.nextDouble() < 0.9 ? 0 : random.nextInt(3)),
        Arguments.of("constant", (ToDoubleFunction<Random>) random -> 7));
  }

  private static double[] shares(ToDoubleFunction<Random> stream, Random random, int length) {
    RankSketch sketch = new RankSketch(0);
    double[] cells = new double[RankSketch.CELLS];
    sketch.clear(cells);
    double[] shares = new double[length];
    Arrays.setAll(
        shares,
        i ->
            sketch.add(
                cells, stream.applyAsDouble(random), random.nextDouble(), random.nextDouble()));
    return shares;
  }

  /** Short streams try the first ranks, long ones the dropping of cuts. */
  @ParameterizedTest(name = "{0}")
  @MethodSource("streams")
  void triplesOfSharesAreUniformOnTheCube(String name, ToDoubleFunction<Random> stream) {
    Random random = new Random(1);
    for (int length : new int[] {3, 300, 600_000}) {
      long[] counts = new long[512];
      for (int run = 0; run < 600_000 / length; run++) {
        double[] u = shares(stream, random, length);
        for (int i = 0; i < length; i += 3) {
          counts[64 * (int) (8 * u[i]) + 8 * (int) (8 * u[i + 1]) + (int) (8 * u[i + 2])]++;
        }
      }
      double[] equal = new double[counts.length];
      Arrays.fill(equal, 1);
      assertThat(new ChiSquareTest().chiSquareTest(equal, counts))
          .as("length %d", length)
          .isGreaterThan(1e-4);
    }
  }

  /** Dependence over long lags would change the spread of a stream's count in the tail. */
  @ParameterizedTest(name = "{0}")
  @MethodSource("streams")
  void tailCountsAreBinomial(String name, ToDoubleFunction<Random> stream) {
    Random random = new Random(2);
    int runs = 1000;
    SummaryStatistics counts = new SummaryStatistics();
    for (int run = 0; run < runs; run++) {
      counts.addValue(
          (double) Arrays.stream(shares(stream, random, 4000)).filter(u -> u > 0.99).count());
    }
    double variance = 4000 * 0.01 * 0.99;
    assertThat(counts.getMean()).isCloseTo(40, within(4 * Math.sqrt(variance / runs)));
    assertThat(counts.getVariance())
        .isCloseTo(variance, within(4 * variance * Math.sqrt(2.0 / runs)));
  }

  /** The cuts' ranks are raised block by block; here they are counted afresh for each score. */
  @Test
  void aShareLiesBetweenTheTrueRanksOfItsGap() {
    double[] scores = new Random(4).doubles(3000).toArray();
    RankSketch sketch = new RankSketch(0);
    double[] cells = new double[RankSketch.CELLS];
    sketch.clear(cells);
    for (int t = 1; t <= scores.length; t++) {
      double score = scores[t - 1];
      double smaller = (double) Arrays.stream(scores, 0, t).filter(other -> other < score).count();
      assertThat(sketch.add(cells.clone(), score, 0.5, 0)).isLessThanOrEqualTo(smaller / t);
      assertThat(sketch.add(cells, score, 0.5, 1)).isGreaterThanOrEqualTo((smaller + 1) / t);
    }
  }

  @Test
  void equalsTheTextbookRankUntilACutIsDropped() {
    double[] scores = new Random(3).doubles(33).toArray();
    RankSketch sketch = new RankSketch(0);
    double[] cells = new double[RankSketch.CELLS];
    sketch.clear(cells);
    for (int t = 1; t <= scores.length; t++) {
      double score = scores[t - 1];
      long smaller = Arrays.stream(scores, 0, t).filter(other -> other < score).count();
      assertThat(sketch.add(cells, score, 0.5, 0.25)).isEqualTo(((double) smaller + 0.25) / t);
    }
  }
}
