package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.internal.boost.Law;
import io.github.flinksprt.internal.boost.TwoPointLaw;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * The RiLACS bet {@code 1 + λ(x - C)} on draws without replacement, where {@code C} is the share of
 * hits that the null leaves in the urn. A hit is a 1 when testing upwards, and a 0 when downwards.
 */
public final class PopulationBet implements Bet {
  private static final int DRAWS = 0;
  private static final int HITS = 1;
  private static final int CELLS = 2;

  private final double size;
  private final boolean rising;
  private final double share0;
  private final double share1;
  private final boolean alwaysBets;
  private final double allowed;
  private final TwoPointLaw law = new TwoPointLaw();
  private int at;

  /**
   * With NaN for {@code h1}, the alternative is learnt; {@code alwaysBets} is then as for an {@link
   * AdaptiveBet}.
   */
  public PopulationBet(long size, double h0, double h1, boolean rising, boolean alwaysBets) {
    this.alwaysBets = alwaysBets;
    this.size = (double) size;
    this.rising = rising;
    this.share0 = rising ? h0 : 1 - h0;
    this.share1 = rising ? h1 : 1 - h1;
    this.allowed = allowedHits(size, h0, rising);
  }

  /** The most hits that a population under the null holds. Decimals make 100 × 0.29 come to 29. */
  private static double allowedHits(long size, double h0, boolean rising) {
    BigDecimal share = BigDecimal.valueOf(h0);
    double hits =
        (rising ? share : BigDecimal.ONE.subtract(share))
            .multiply(BigDecimal.valueOf(size))
            .doubleValue();
    // A share such as 1/3 arrives rounded, and allowing a hit too many is the safe side.
    return Math.min((double) size - 1, Math.floor(hits + 4 * Math.ulp((double) size)));
  }

  @Override
  public int place(int first) {
    at = first;
    return first + CELLS;
  }

  @Override
  public void start(double[] cells) {
    cells[at + DRAWS] = 0;
    cells[at + HITS] = 0;
  }

  @Override
  public @Nullable String problem(Observation observation) {
    return Family.BERNOULLI.valueProblem(observation.value());
  }

  @Override
  public Law law(double[] cells, Observation observation) {
    double left = (allowed - cells[at + HITS]) / (size - cells[at + DRAWS]);
    if (left == 0) {
      // A hit now disproves the null outright, and a miss says nothing.
      return law.set(0.5, 0.5);
    }
    double guess =
        Double.isNaN(share1) ? (share0 + cells[at + HITS]) / (cells[at + DRAWS] + 1) : share1;
    if (alwaysBets && guess < share0) {
      guess = Family.BERNOULLI.mirror(guess, share0);
    }
    // The log-optimal stake with replacement. At h0 = 1/2 it is the paper's 2(2 h1 - 1).
    double stake = Math.max(0, guess - share0) / (share0 * (1 - share0));
    return law.set(left, Math.min(1, left + stake * left * (1 - left)));
  }

  @Override
  public double logFactor(double[] cells, Observation observation, long entropy) {
    double hit = rising ? observation.value() : 1 - observation.value();
    cells[at + DRAWS]++;
    cells[at + HITS] += hit;
    if (cells[at + HITS] > allowed) {
      return Double.POSITIVE_INFINITY;
    }
    // By the last draw the null is either disproved or certain, so the run always ends.
    if (cells[at + HITS] + size - cells[at + DRAWS] <= allowed) {
      return Double.NEGATIVE_INFINITY;
    }
    return law.logRatio(hit);
  }

  @Override
  public void describe(double[] cells, long n, ResultFields fields) {
    double hits = cells[at + HITS];
    fields.estimate = (rising ? hits : cells[at + DRAWS] - hits) / cells[at + DRAWS];
    fields.direction = Family.BERNOULLI.direction(rising);
  }
}
