package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.internal.boost.Law;
import io.github.flinksprt.internal.boost.LinearLaw;
import io.github.flinksprt.internal.boost.TwoPointLaw;
import java.util.Arrays;

/**
 * Vovk's Simple Jumper: capital on the bets {@code 1 + e(p - 1/2)} for e of -1, 0 and 1, of which a
 * hundredth is spread evenly again at each step. The cells hold each bet's share.
 */
public final class JumperBet extends PValueBet {
  private static final int ON_SMALL_P = 0;
  private static final int ON_NOTHING = 1;
  private static final int ON_LARGE_P = 2;
  private static final int CELLS = 3;

  private static final double JUMP = 0.01;

  /** A slope below this is not bet: its factors would round to a few atoms. */
  private static final double LEAST_SLOPE = 1e-6;

  private final LinearLaw law = new LinearLaw();
  private final Law noBet = new TwoPointLaw().set(0.5, 0.5);
  private int at;

  @Override
  public int place(int first) {
    at = first;
    return first + CELLS;
  }

  @Override
  public void start(double[] cells) {
    Arrays.fill(cells, at, at + CELLS, 1.0 / 3);
  }

  private double slope(double[] cells) {
    return cells[at + ON_LARGE_P] - cells[at + ON_SMALL_P];
  }

  @Override
  public Law law(double[] cells, Observation observation) {
    double size = Math.abs(slope(cells));
    return size < LEAST_SLOPE ? noBet : law.set(size / 2);
  }

  @Override
  double settle(double[] cells, double p) {
    double slope = slope(cells);
    cells[at + ON_SMALL_P] *= 1.5 - p;
    cells[at + ON_LARGE_P] *= 0.5 + p;
    double scale = 1 / (cells[at + ON_SMALL_P] + cells[at + ON_NOTHING] + cells[at + ON_LARGE_P]);
    for (int i = at; i < at + CELLS; i++) {
      cells[i] *= scale;
    }
    dilute(cells, JUMP);
    return Math.abs(slope) < LEAST_SLOPE ? 1 : 1 + slope * (p - 0.5);
  }

  @Override
  public void dilute(double[] cells, double share) {
    for (int i = at; i < at + CELLS; i++) {
      cells[i] += share * (1.0 / 3 - cells[i]);
    }
  }

  @Override
  Result.Direction direction(double[] cells) {
    return slope(cells) < 0 ? Result.Direction.UP : Result.Direction.DOWN;
  }
}
