package io.github.flinksprt.internal.boost;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.Provide;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.special.Erf;

/** The truncated factor's mean, worked out again with Commons Math or by summing over atoms. */
@PropertyDefaults(tries = 3000)
class NullMeanPropertyTest {
  private static final double BOUND = 1 + 1e-9;
  private static final double NONE = Double.POSITIVE_INFINITY;

  private record State(double delta, double up, double down, boolean table) {}

  private static double logUniform(Random random, double from, double to) {
    return from * Math.pow(to / from, random.nextDouble());
  }

  /**
   * Delta from 1e-3 to 10, alpha and beta from 1e-12 to 0.5, and M from far below 1 to a hair's
   * breadth from the threshold.
   */
  @Provide
  Arbitrary<State> states() {
    return Arbitraries.randomValue(
        random -> {
          double delta = logUniform(random, 1e-3, 10);
          double[] room = new double[2];
          for (int i = 0; i < 2; i++) {
            double start = -Math.log(logUniform(random, 1e-12, 0.5));
            room[i] =
                random.nextBoolean()
                    ? start * logUniform(random, 1e-9, 30)
                    : delta * logUniform(random, 0.01, 10);
          }
          return new State(delta, room[0], room[1], random.nextBoolean());
        });
  }

  private static Cuts cuts(Boundary boundary, Law law, double up, double down) {
    Cuts cuts = new Cuts();
    boundary.cut(law, up, down, cuts);
    assertThat(cuts.hi).as("b is at least 1").isLessThanOrEqualTo(up);
    return cuts;
  }

  private static double upper(double z) {
    return Erf.erfc(z / Math.sqrt(2)) / 2;
  }

  private static double gaussianMean(double delta, double up, double hi, double lo) {
    double from = Math.min(lo, hi) / delta - delta / 2;
    double to = hi / delta - delta / 2;
    double goesOn = from > 0 ? upper(from) - upper(to) : upper(-to) - upper(-from);
    return Math.exp(up - hi) * goesOn + Math.exp(up + Math.log(upper(hi / delta + delta / 2)));
  }

  @Property(seed = "1")
  void powerOneIsValidAndTight(@ForAll("states") State s) {
    Law law = new GaussianLaw().set(0, s.delta);
    Cuts cuts = cuts(Boundary.powerOne(new Booster(), s.table ? law : null), law, s.up, NONE);
    assertThat(gaussianMean(s.delta, s.up, cuts.hi, cuts.lo)).isBetween(1 - 1e-5, BOUND);
  }

  @Property(seed = "2")
  void fixedFutilityLevel(@ForAll("states") State s) {
    Law law = new GaussianLaw().set(0, s.delta);
    Cuts cuts =
        cuts(
            Boundary.fixedLevel(new Booster(), s.table ? law : null, s.up + s.down),
            law,
            s.up,
            s.down);
    assertThat(gaussianMean(s.delta, s.up, cuts.hi, cuts.lo)).isLessThanOrEqualTo(BOUND);
  }

  @Property(seed = "3")
  void movingFutilityLevel(@ForAll("states") State s) {
    Law law = new GaussianLaw().set(0, s.delta);
    Cuts cuts = cuts(Boundary.movingLevel(new Booster(), s.table ? law : null), law, s.up, s.down);
    assertThat(gaussianMean(s.delta, s.up, cuts.hi, cuts.lo)).isLessThanOrEqualTo(BOUND);
  }

  @Property(seed = "4")
  void bothErrorLevels(@ForAll("states") State s) {
    Law law = new GaussianLaw().set(0, s.delta);
    Cuts cuts = cuts(Boundary.bothErrors(new Booster(), s.table ? law : null), law, s.up, s.down);
    assertThat(gaussianMean(s.delta, s.up, cuts.hi, cuts.lo)).isLessThanOrEqualTo(BOUND);
    assertThat(gaussianMean(s.delta, s.down, -Math.min(cuts.lo, cuts.hi), -cuts.hi))
        .isLessThanOrEqualTo(BOUND);
  }

  /** The table may lose what a cell's width costs, and no more, also where it ignores one side. */
  @Property(seed = "7")
  void pairTableIsTight(@ForAll("states") State s) {
    Law law = new GaussianLaw().set(0, s.delta);
    double up = s.up * 65 / 64;
    double down = s.down * 65 / 64;
    Cuts further = cuts(Boundary.bothErrors(new Booster(), null), law, up, down);
    Cuts table = cuts(Boundary.bothErrors(new Booster(), law), law, s.up, s.down);
    if (further.hi <= further.lo) {
      assertThat(table.hi).as("it decides at once").isLessThanOrEqualTo(table.lo);
    }
    Assume.that(table.hi > table.lo);
    assertThat(s.up - table.hi).isGreaterThan(up - further.hi - 1e-3 * s.delta);
    assertThat(s.down + table.lo).isGreaterThan(down + further.lo - 1e-3 * s.delta);
  }

  @Property(seed = "5", tries = 1500)
  void poissonAtomsFallWhereTheyWereCounted(@ForAll("states") State s, @ForAll Random random) {
    double mean0 = logUniform(random, 0.01, 2000);
    double mean1 =
        mean0 * Math.exp((random.nextBoolean() ? 1 : -1) * Math.min(2, s.delta / Math.sqrt(mean0)));
    RatioLaw law = new PoissonLaw().set(mean0, mean1);
    double up = Math.min(s.up, 30);
    double down = Math.min(s.down, 30);
    Cuts pair = cuts(Boundary.bothErrors(new Booster(), s.table ? law : null), law, up, down);
    Cuts level =
        cuts(Boundary.fixedLevel(new Booster(), s.table ? law : null, up + down), law, up, down);
    PoissonDistribution null0 = new PoissonDistribution(null, mean0, 1e-12, 1);
    PoissonDistribution alternative = new PoissonDistribution(null, mean1, 1e-12, 1);
    double[] means = new double[3];
    for (int k = 0; k < 200 + 2 * Math.max(mean0, mean1); k++) {
      double l = law.logRatio(k);
      means[0] += null0.probability(k) * truncated(l, up, pair);
      means[1] += null0.probability(k) * truncated(l, up, level);
      means[2] +=
          alternative.probability(k)
              * (l > pair.hi ? 0 : Math.exp(down - Math.max(0, l - pair.lo)));
    }
    assertThat(Arrays.stream(means).max().orElseThrow()).isLessThanOrEqualTo(BOUND);
  }

  private static double truncated(double l, double up, Cuts cuts) {
    return l > cuts.hi ? Math.exp(up) : l <= cuts.lo ? 0 : Math.exp(up - cuts.hi + l);
  }

  /** The laws that have no reference table, by the midpoint rule over the null's quantiles. */
  @Property(seed = "6", tries = 60)
  void varianceAndLinearBets(@ForAll Random random) {
    double up = logUniform(random, 0.01, 2);
    double ratio = logUniform(random, 0.2, 5);
    RatioLaw variance = ScaleLaw.squaredNormal().set(1, ratio);
    double halfWidth = random.nextDouble();
    double varianceBoost = new Booster().powerOne(variance, up);
    double linearBoost = new Booster().powerOne(new LinearLaw().set(halfWidth), up);
    int points = 50_000;
    double varianceMean = 0;
    double linearMean = 0;
    for (int i = 0; i < points; i++) {
      double u = (i + 0.5) / points;
      double square = 2 * Math.pow(Erf.erfInv(u), 2);
      double factor = Math.exp(square / 2 * (1 - 1 / ratio)) / Math.sqrt(ratio);
      varianceMean += Math.min(Math.exp(up), Math.exp(varianceBoost) * factor) / points;
      linearMean +=
          Math.min(Math.exp(up), Math.exp(linearBoost) * (1 + halfWidth * (2 * u - 1))) / points;
    }
    // The integrands are monotone and at most e^up, which bounds the rule's error.
    assertThat(varianceMean).isCloseTo(1, within(Math.exp(up) / points));
    assertThat(linearMean).isCloseTo(1, within(Math.exp(up) / points));
  }
}
