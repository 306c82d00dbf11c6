package io.github.flinksprt.monitors.assumptions;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksprt.Observation;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AssumptionsTest {
  private static final Assumption CYCLE = new NoCycle(Observation::value);
  private static final Assumption CORRELATION = new NoAutocorrelation(Observation::value);
  private static final Assumption LEVEL = new SteadyLevel(Observation::value);
  private static final Assumption TAILS = new NormalTails(Observation::value);
  private static final Assumption POISSON = new NoOverdispersion("Poisson", mean -> mean);

  private final Random random = new Random(1);

  private static Sample sample(int size, IntToDoubleFunction value) {
    return new Sample(
        "k",
        IntStream.range(0, size)
            .mapToObj(i -> new Observation().time(i * 300_000L).value(value.applyAsDouble(i)))
            .toList());
  }

  private double poisson(double mean) {
    return PoissonDistribution.of(mean).createSampler(random::nextLong).sample();
  }

  @ParameterizedTest
  @ValueSource(ints = {60, 200, 3000})
  void soundDataPassesAlsoAfterOneShift(int size) {
    for (int run = 0; run < 100; run++) {
      int at = run % 2 == 0 ? size : random.nextInt(size);
      Sample normal =
          sample(size, i -> random.nextGaussian() + (i < at ? 0 : size < 100 ? 0.5 : 5));
      for (Assumption assumption : List.of(CYCLE, CORRELATION, TAILS, LEVEL, new RightSd(1))) {
        assertThat(size < assumption.fewest() ? null : assumption.violation(normal)).isNull();
      }
      Sample counts = sample(size, i -> poisson(i < at ? 0.3 : 20));
      assertThat(POISSON.violation(counts)).isNull();
      assertThat(CYCLE.violation(counts)).isNull();
    }
    Sample constant = sample(size, i -> 0);
    for (Assumption assumption : List.of(CYCLE, CORRELATION, TAILS, POISSON)) {
      assertThat(assumption.violation(constant)).isNull();
    }
  }

  @Test
  void eachFaultIsNamedWithItsSize() {
    assertThat(
            CYCLE.violation(
                sample(3000, i -> 3 * Math.sin(2 * Math.PI * i / 288) + random.nextGaussian())))
        .containsPattern("cycle of about 28\\d observations \\(2[34]");
    assertThat(CYCLE.violation(sample(3000, i -> random.nextGaussian() + (i % 288 < 3 ? 20 : 0))))
        .contains("288");
    assertThat(LEVEL.violation(sample(20_000, i -> random.nextGaussian() + i / 10_000.0)))
        .contains("trends");
    double[] last = {0};
    Sample wandering = sample(3000, i -> last[0] = 0.6 * last[0] + random.nextGaussian());
    assertThat(CORRELATION.violation(wandering)).contains("correlation of 0.5");
    assertThat(CYCLE.violation(wandering)).isNull();
    assertThat(new RightSd(1).violation(sample(3000, i -> 2.5 * random.nextGaussian())))
        .containsPattern("about 2\\.[45]");
    assertThat(new RightSd(9).violation(sample(3000, i -> random.nextGaussian())))
        .contains("not 9");
    assertThat(TAILS.violation(sample(3000, i -> Math.exp(random.nextGaussian()))))
        .contains("beyond 4.5");
    assertThat(POISSON.violation(sample(3000, i -> poisson(4 * random.nextExponential()))))
        .containsPattern("about [45]");
  }

  @Test
  void aHistoryIsShortUntilItSpansOneFalseAlarm() {
    Sample day = sample(289, i -> 0);
    assertThat(new EnoughHistory(Double.NaN, 4 * 86_400_000).violation(day))
        .isEqualTo("the data covers 25% of false-alarm-every");
    assertThat(new EnoughHistory(Double.NaN, 86_400_000).violation(day)).isNull();
    assertThat(new EnoughHistory(578, 0).violation(day)).contains("50%");
  }

  /** Neighbours of 40 and 60 in 100 have a chi-square of 0.2² / (0.25 * 0.02) = 8. */
  @Test
  void totalsMayVaryOnlyAsBinomialOnesDo() {
    Sample swinging = sample(100, i -> i % 2 == 0 ? 40 : 60);
    Sample shifted = sample(100, i -> i < 50 ? 10 : 90);
    swinging.observations().forEach(row -> row.trials(100));
    shifted.observations().forEach(row -> row.trials(100));
    assertThat(new BinomialSpread().violation(swinging)).contains("about 8 times");
    assertThat(new BinomialSpread().violation(shifted)).isNull();
  }

  /**
   * Of the values 1 to 100, a cap of 50 lets through 1,225 parts in 3,775. One just above 98 lets
   * through 96%, and one just above 99 lets through 98%.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Infinity | the values reach 100; try cap: 100
          50 | a lift of every value would show in the capped mean at only 32% of its size; try cap: 100
          2000 | no value is above 100, and so high a cap makes the test slow; try cap: 100
          100 |
          1 |
          """)
  void aCapMustNeitherHideALiftNorLieFarAboveAllValues(double cap, String violation) {
    assertThat(new SoundCap(cap, false).violation(sample(100, i -> i + 1))).isEqualTo(violation);
  }

  @Test
  void conversionsNeedACapOfOneUnlessTheConfigImpliesItAndNegativeValuesTakeNone() {
    Sample conversions = sample(100, i -> i % 2);
    assertThat(new SoundCap(Double.POSITIVE_INFINITY, true).violation(conversions)).isNull();
    assertThat(new SoundCap(Double.POSITIVE_INFINITY, false).violation(conversions))
        .endsWith("try cap: 1");
    assertThat(new SoundCap(5, false).violation(sample(100, i -> i - 1))).contains("negative");
  }

  @ParameterizedTest
  @CsvSource({"100, 10, false", "80, 50, true", "50, 100, true"})
  void aTailJustOverOnePercentIsHeavyToo(int oneIn, double times, boolean heavy) {
    ValueSizes sizes = new ValueSizes();
    for (int i = 0; i < 10_000; i++) {
      sizes.add(i % oneIn == 0 ? times : 1);
    }
    assertThat(sizes.hasHeavyTail()).isEqualTo(heavy);
  }

  /**
   * The share of a log-normal sum beyond what the bets allow for is 0.2% at sigma 1, and 11% at 2.
   */
  @ParameterizedTest
  @CsvSource({"0.3, 0, false", "1, 0, false", "1, 0.95, false", "2, 0, true", "2, 0.95, true"})
  void aTailIsHeavyIfItsRareValuesHoldMuchOfTheSum(double sigma, double zeros, boolean heavy) {
    Random random = new Random(5);
    ValueSizes sizes = new ValueSizes();
    for (int i = 0; i < 200_000; i++) {
      sizes.add(random.nextDouble() < zeros ? 0 : Math.exp(sigma * random.nextGaussian()));
    }
    assertThat(sizes.hasHeavyTail()).isEqualTo(heavy);
  }
}
