package io.github.flinksprt.internal.boost;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.commons.math3.distribution.BinomialDistribution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BinomialLawTest {
  /** Sums the boosted, truncated factor over every count, with chances from another library. */
  @ParameterizedTest
  @CsvSource({
    "1, 0.3, 0.6",
    "20, 0.05, 0.1",
    "500, 0.4, 0.37",
    "20000, 0.01, 0.012",
    "7, 0.9, 0.2"
  })
  void theBoostUsesAllOfTheNullMeanAndNoMore(int trials, double h0, double h1) {
    BinomialLaw law = new BinomialLaw();
    law.trials(trials);
    law.set(h0, h1);
    BinomialDistribution nul = new BinomialDistribution(null, trials, h0);
    BinomialDistribution alternative = new BinomialDistribution(null, trials, h1);
    for (double up : new double[] {0.1, 1, 3}) {
      double boost = new Booster().powerOne(law, up);
      double mean = 0;
      for (int ones = 0; ones <= trials; ones++) {
        mean +=
            Math.min(
                Math.exp(boost) * alternative.probability(ones),
                Math.exp(up) * nul.probability(ones));
      }
      assertThat(mean).isBetween(1 - 1e-6, 1 + 1e-9);
    }
  }
}
