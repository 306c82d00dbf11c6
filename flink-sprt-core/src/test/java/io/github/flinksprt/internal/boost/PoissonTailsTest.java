package io.github.flinksprt.internal.boost;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.numbers.gamma.RegularizedGamma;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PoissonTailsTest {
  /**
   * Counts up to 30 standard deviations out. Above a mean of 1e5 the library itself is less exact
   * than this.
   */
  @Property(seed = "1", tries = 20_000)
  void agreeWithCommonsNumbers(@ForAll Random random) {
    double mean = Math.pow(10, -2 + 7 * random.nextDouble());
    double z = (2 * random.nextDouble() - 1) * (random.nextBoolean() ? 3 : 30);
    double count = Math.max(0, Math.rint(mean + z * Math.sqrt(mean)));
    double above = RegularizedGamma.P.value(count + 1, mean);
    double upTo = RegularizedGamma.Q.value(count + 1, mean);
    // A boost multiplies a tail, so the error that matters is relative.
    assertThat(PoissonTails.of(mean, count, true)).isCloseTo(above, within(1e-10 * above + 1e-300));
    assertThat(PoissonTails.of(mean, count, false)).isCloseTo(upTo, within(1e-10 * upTo + 1e-300));
  }

  /** The tails are sums of the single chances, in 60-digit decimal arithmetic. */
  @ParameterizedTest
  @CsvSource({
    "1e+06, 982000, false, 3.6863317717468e-73",
    "1e+06, 1001000, true, 1.5853432903657e-01",
    "1e+08, 99995000, false, 3.0855954346444e-01",
    "1e+08, 100110000, true, 1.9524032993302e-28",
    "1e+10, 9999700000, false, 1.3498610994492e-03",
    "1e+10, 10002200000, true, 1.4655090962840e-107",
    "1e+12, 999994000000, false, 9.8655524076349e-10",
    "1e+12, 1000005000000, true, 2.8665677543154e-07"
  })
  void hugeMeans(double mean, double count, boolean upper, double tail) {
    assertThat(PoissonTails.of(mean, count, upper)).isCloseTo(tail, within(1e-12 * tail));
  }
}
