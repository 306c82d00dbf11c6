package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.internal.boost.Law;
import io.github.flinksprt.internal.boost.MixtureLaw;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A bet that units do not fall into arms as the split says. It mixes three Dirichlet forecasts
 * centred on the split, which suit a gross, a slight and a minute mismatch.
 */
public final class SplitBet implements Bet {
  /** Frozen: of the priors that are mixed. Each has a cell. */
  private static final double[] CONCENTRATIONS = {10, 1_000, 100_000};

  private final Split split;
  private final double[][] factors;
  private final MixtureLaw law;
  private int weights;
  private int counts;

  public SplitBet(Split split) {
    this.split = split;
    this.factors = new double[CONCENTRATIONS.length][split.size()];
    this.law =
        new MixtureLaw(
            IntStream.range(0, split.size()).mapToDouble(split::share).toArray(), factors);
  }

  @Override
  public int place(int first) {
    weights = first;
    counts = first + CONCENTRATIONS.length;
    return counts + split.size();
  }

  @Override
  public void start(double[] cells) {
    Arrays.fill(cells, weights, counts, 1.0 / CONCENTRATIONS.length);
    Arrays.fill(cells, counts, counts + split.size(), 0);
  }

  @Override
  public @Nullable String problem(Observation observation) {
    return split.problem(observation.arm());
  }

  private double total(double[] cells) {
    double total = 0;
    for (int arm = 0; arm < split.size(); arm++) {
      total += cells[counts + arm];
    }
    return total;
  }

  @Override
  public Law law(double[] cells, Observation observation) {
    double total = total(cells);
    for (int bet = 0; bet < CONCENTRATIONS.length; bet++) {
      for (int arm = 0; arm < split.size(); arm++) {
        factors[bet][arm] =
            (CONCENTRATIONS[bet] + cells[counts + arm] / split.share(arm))
                / (CONCENTRATIONS[bet] + total);
      }
    }
    law.factorsChanged();
    return law.weigh(cells, weights);
  }

  @Override
  public double logFactor(double[] cells, Observation observation, long entropy) {
    int arm = split.indexOf(observation.arm());
    cells[counts + arm]++;
    return Math.log(law.settle(arm, cells, weights));
  }

  @Override
  public void describe(double[] cells, long n, ResultFields fields) {
    describeArms(split.size(), split::name, arm -> cells[counts + arm], split::share, fields);
  }

  /**
   * Lists the arms' counts, and names the arm that is furthest from its due share, in standard
   * errors.
   */
  public static void describeArms(
      int size,
      IntFunction<String> name,
      IntToDoubleFunction count,
      IntToDoubleFunction dueShare,
      ResultFields fields) {
    double total = IntStream.range(0, size).mapToDouble(count).sum();
    double furthest = -1;
    List<Result.Arm> arms = new ArrayList<>();
    for (int arm = 0; arm < size; arm++) {
      double due = dueShare.applyAsDouble(arm);
      double got = count.applyAsDouble(arm) / total;
      double distance = Math.abs(got - due) / Math.sqrt(due * (1 - due));
      // With two arms the distances are equal, and the margin keeps rounding from choosing the arm.
      if (distance > furthest + 1e-9) {
        furthest = distance;
        fields.arm = name.apply(arm);
        fields.estimate = got;
        fields.direction = Family.BERNOULLI.direction(got > due);
      }
      arms.add(
          new Result.Arm(name.apply(arm), (long) count.applyAsDouble(arm), OptionalDouble.empty()));
    }
    fields.arms = arms;
  }
}
