package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One {@link Bet} under one {@link Rule}.
 *
 * <p>A decision that is withheld still restarts both. What is emitted is then a subset of the
 * decisions of a valid test, whatever the reason for withholding looked at.
 */
public final class MartingaleKernel implements Kernel {
  private final Bet bet;
  private final Rule rule;
  private final boolean watching;
  private final long quiet;
  private final int quietLeft;
  private Result.Type last = Result.Type.UNDECIDED;

  /** A test that decides once per run. */
  public MartingaleKernel(Bet bet, Rule rule) {
    this(bet, rule, false, 0);
  }

  private MartingaleKernel(Bet bet, Rule rule, boolean watching, long quiet) {
    this.bet = bet;
    this.rule = rule;
    this.watching = watching;
    this.quiet = quiet;
    this.quietLeft = bet.place(rule.place(0));
  }

  /** A watch that withholds alarms until {@code quiet} observations have passed without one. */
  public static MartingaleKernel watching(Bet bet, Rule rule, long quiet) {
    return new MartingaleKernel(bet, rule, true, quiet);
  }

  @Override
  public double[] start() {
    double[] cells = new double[watching ? quietLeft + 1 : quietLeft];
    rule.start(cells);
    bet.start(cells);
    return cells;
  }

  @Override
  public void restart(double[] cells) {
    rule.start(cells);
    bet.restart(cells);
  }

  @Override
  public @Nullable String problem(Observation observation) {
    return bet.problem(observation);
  }

  @Override
  public Progress step(double[] cells, Observation observation, long entropy) {
    Result.Type type = rule.step(cells, bet, observation, entropy);
    if (type != Result.Type.UNDECIDED) {
      return decide(cells, type);
    }
    if (watching && cells[quietLeft] > 0) {
      cells[quietLeft]--;
    }
    return Progress.NOTHING_DECIDED;
  }

  private Progress decide(double[] cells, Result.Type type) {
    boolean withheld = type != Result.Type.FUTILITY && bet.muted(cells);
    if (watching && !withheld) {
      withheld = cells[quietLeft] > 0;
      cells[quietLeft] = (double) quiet;
    }
    if (withheld) {
      restart(cells);
      return Progress.NOTHING_DECIDED;
    }
    last = type;
    return Progress.FINISHED;
  }

  @Override
  public List<ResultFields> decisions(double[] cells, long n) {
    return List.of(describe(cells, n, last));
  }

  @Override
  public List<ResultFields> open(double[] cells, long n) {
    return List.of(describe(cells, n, Result.Type.UNDECIDED));
  }

  private ResultFields describe(double[] cells, long n, Result.Type type) {
    ResultFields fields = new ResultFields();
    fields.type = type;
    rule.describe(cells, fields);
    bet.describe(cells, n, fields);
    if (type != Result.Type.REJECT && type != Result.Type.ALARM) {
      fields.direction = null;
    }
    if (watching) {
      // A watch reports no estimate, because its mean includes the values from before the change.
      fields.estimate = Double.NaN;
    }
    return fields;
  }
}
