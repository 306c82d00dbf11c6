package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.boost.Booster;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs an A/B test as one sequential comparison of each treatment with the control. Each decides
 * once, and the run ends when all have.
 */
public final class AbKernel implements Kernel {
  /** 1 once a value other than 0 or 1 has been seen. */
  private static final int NOT_BINARY = 0;

  private final AbSettings experiment;
  private final Split split;
  private final Moments[] arms;
  private final Comparison[] comparisons;

  private int size = 1;

  public AbKernel(AbSettings experiment, Booster booster) {
    this.experiment = experiment;
    this.split = experiment.split();
    arms = new Moments[split.size()];
    for (int arm = 0; arm < arms.length; arm++) {
      arms[arm] = new Moments(size);
      size += Moments.CELLS;
    }
    List<Comparison> all = new ArrayList<>();
    for (int arm = 0; arm < arms.length; arm++) {
      if (arm != experiment.control()) {
        ArmPair pair =
            new ArmPair(
                split.name(arm), experiment.share(arm), arms[experiment.control()], arms[arm]);
        Comparison comparison = new Comparison(experiment, arm, pair, booster, size);
        size = comparison.end;
        all.add(comparison);
      }
    }
    comparisons = all.toArray(Comparison[]::new);
  }

  @Override
  public double[] start() {
    double[] cells = new double[size];
    restart(cells);
    return cells;
  }

  @Override
  public void restart(double[] cells) {
    Arrays.fill(cells, 0);
    for (Comparison comparison : comparisons) {
      comparison.start(cells);
    }
  }

  @Override
  public @Nullable String problem(Observation observation) {
    double x = observation.value();
    String range = null;
    if (!(Math.abs(x) <= Family.HUGE)) {
      range = "be a finite number of at most 1e100";
    } else if (experiment.capped() && x < 0) {
      range = "not be negative when cap is set";
    } else if (experiment.hasFutility() && !experiment.capped() && x != 0 && x != 1) {
      range = "be 0 or 1 when beta is set without cap";
    }
    return range != null
        ? "the value must " + range + ", but is " + Checks.show(x)
        : split.problem(observation.arm());
  }

  @Override
  public Progress step(double[] cells, Observation observation, long entropy) {
    int arm = split.indexOf(observation.arm());
    double x = observation.value() < experiment.cap() ? observation.value() : experiment.cap();

    boolean decided = false;
    boolean open = false;
    for (Comparison comparison : comparisons) {
      comparison.last = Result.Type.UNDECIDED;
      if (comparison.isOpen(cells) && comparison.includes[arm]) {
        decided |= comparison.step(cells, observation, x, arm, entropy);
      }
      open |= comparison.isOpen(cells);
    }
    arms[arm].add(cells, x);
    if (x != 0 && x != 1) {
      cells[NOT_BINARY] = 1;
    }
    return !open ? Progress.FINISHED : decided ? Progress.PARTLY_DECIDED : Progress.NOTHING_DECIDED;
  }

  @Override
  public List<ResultFields> decisions(double[] cells, long n) {
    return Arrays.stream(comparisons)
        .filter(c -> c.last != Result.Type.UNDECIDED)
        .map(c -> describe(cells, c, c.last))
        .toList();
  }

  @Override
  public List<ResultFields> open(double[] cells, long n) {
    return Arrays.stream(comparisons)
        .filter(c -> c.isOpen(cells))
        .map(c -> describe(cells, c, Result.Type.UNDECIDED))
        .toList();
  }

  private ResultFields describe(double[] cells, Comparison comparison, Result.Type type) {
    ResultFields fields = new ResultFields();
    fields.type = type;
    fields.arm = comparison.pair.name();
    comparison.rule.describe(cells, fields);
    // Bonferroni: the p-value is compared with the alpha that the user asked for.
    fields.pValue = Math.min(1, fields.pValue * comparisons.length);
    LiftInterval.describe(experiment, comparison.pair, cells, cells[NOT_BINARY] == 0, fields);
    fields.arms = IntStream.range(0, arms.length).mapToObj(arm -> summary(cells, arm)).toList();
    return fields;
  }

  private Result.Arm summary(double[] cells, int arm) {
    double count = arms[arm].count(cells);
    // Counting gives a rate without the rounding that a running mean gathers.
    double mean = cells[NOT_BINARY] == 0 ? arms[arm].nonzero(cells) / count : arms[arm].mean(cells);
    return new Result.Arm(
        split.name(arm),
        (long) count,
        count == 0 ? OptionalDouble.empty() : OptionalDouble.of(mean));
  }

  /** The test of no effect for one treatment, and the tests that can rule its lift out. */
  private static final class Comparison {
    final int arm;
    final boolean[] includes;
    final ArmPair pair;
    final ThresholdRule rule;
    final int end;
    Result.Type last = Result.Type.UNDECIDED;

    private final int closed;
    private final ArmBet bet;
    private final LiftTest[] lifts;

    Comparison(AbSettings experiment, int arm, ArmPair pair, Booster booster, int first) {
      this.arm = arm;
      this.pair = pair;
      includes = new boolean[experiment.split().size()];
      includes[arm] = true;
      includes[experiment.control()] = true;
      // Its cells: the mark of a decision, the rule's, the bet's, and those of each lift test.
      closed = first;
      rule = ThresholdRule.powerOne(booster, experiment.alphaPerTreatment(), experiment.boosted());
      bet = new ArmBet(experiment, pair);
      int next = bet.place(rule.place(closed + 1));
      List<LiftTest> tests = new ArrayList<>();
      if (experiment.hasFutility() && experiment.increase()) {
        tests.add(new LiftTest(experiment, pair, experiment.mde(), booster, next));
        next += LiftTest.CELLS;
      }
      if (experiment.hasFutility() && experiment.decrease()) {
        tests.add(new LiftTest(experiment, pair, -experiment.mde(), booster, next));
        next += LiftTest.CELLS;
      }
      lifts = tests.toArray(LiftTest[]::new);
      end = next;
    }

    void start(double[] cells) {
      rule.start(cells);
      bet.start(cells);
      for (LiftTest lift : lifts) {
        lift.start(cells);
      }
    }

    boolean isOpen(double[] cells) {
      return cells[closed] == 0;
    }

    /** Takes a unit of either arm, and tells whether it decided. */
    boolean step(double[] cells, Observation observation, double x, int unitArm, long entropy) {
      bet.play(cells, x, unitArm == arm);
      Result.Type type = rule.step(cells, bet, observation, entropy);
      boolean ruledOut = false;
      if (lifts.length > 0 && x != 0 && !observation.cutShort()) {
        ruledOut = true;
        for (LiftTest lift : lifts) {
          ruledOut &= lift.step(cells, x, unitArm == arm);
        }
      }
      if (type == Result.Type.UNDECIDED && !ruledOut) {
        return false;
      }
      last = type == Result.Type.UNDECIDED ? Result.Type.FUTILITY : type;
      cells[closed] = 1;
      return true;
    }
  }
}
