package io.github.flinksprt.internal.optimal;

import static io.github.flinksprt.internal.Checks.require;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;

/**
 * Finds the narrowest thresholds on a fine grid that keep both levels, for a walk whose error rates
 * are step functions. Widening one threshold raises the other's error rate, so it widens them in
 * turn from a pair that is too narrow.
 */
final class CountSearch {
  /** Keeps the grid off the simple values at which a walk may land. */
  private static final double OFFSET = 0.381966;

  private record Pair(long lower, long upper) {}

  private final Analysis[] sides;
  private final double pitch;
  private final boolean randomize;
  private final List<Map<Pair, Double>> known = List.of(new HashMap<>(), new HashMap<>());

  CountSearch(Analysis walk, Analysis mirror, double pitch, boolean randomize) {
    sides = new Analysis[] {walk, mirror};
    this.pitch = pitch;
    this.randomize = randomize;
  }

  Thresholds solve(double alpha, double beta, Thresholds narrowest) {
    // As steps outwards on the grid. A fraction is the chance of one step more.
    double[] out = {
      Math.floor(narrowest.upper() / pitch) - 2, Math.floor(-narrowest.lower() / pitch) - 2
    };
    double[] levels = {alpha, beta};
    for (int round = 0;
        error(0, out[0], out[1]) > alpha || error(1, out[1], out[0]) > beta;
        round++) {
      require(round < 2000, "its thresholds do not settle");
      out[round % 2] = widen(round % 2, out[round % 2], out[1 - round % 2], levels[round % 2]);
    }
    return thresholds(out[1], out[0]);
  }

  private Thresholds thresholds(double lower, double upper) {
    return new Thresholds(
        lowerAt(Math.floor(lower)),
        upperAt(Math.floor(upper)),
        lowerAt(Math.floor(lower) + 1),
        upperAt(Math.floor(upper) + 1),
        lower - Math.floor(lower),
        upper - Math.floor(upper));
  }

  private double upperAt(double steps) {
    return (steps + OFFSET) * pitch;
  }

  private double lowerAt(double steps) {
    return (OFFSET - steps) * pitch;
  }

  /**
   * The error rate of a side, which is 0 for rejections and 1 for futility stops, by its own
   * threshold and the other.
   */
  private double error(int side, double own, double other) {
    return (side == 0 ? thresholds(other, own) : thresholds(own, other))
        .mean(
            (lower, upper) ->
                known
                    .get(side)
                    .computeIfAbsent(
                        new Pair(Double.doubleToLongBits(lower), Double.doubleToLongBits(upper)),
                        any ->
                            side == 0
                                ? sides[0].rejectionBound(lower, upper)
                                : sides[1].rejectionBound(-upper, -lower)));
  }

  private double widen(int side, double from, double other, double level) {
    if (error(side, from, other) <= level) {
      return from;
    }
    // A little under the level, so that a small move of the other threshold does not undo it.
    double target = randomize ? level * (1 - 1e-8) : level;
    DoubleUnaryOperator excess =
        steps -> Math.max(-1e3, Math.log(error(side, steps, other) / target));
    double low = Math.floor(from);
    double high = low;
    // The log of an error rate falls about as fast as its threshold moves.
    for (double step = Math.ceil(1.05 * excess.applyAsDouble(low) / pitch);
        excess.applyAsDouble(high) > 0;
        step *= 2) {
      low = high;
      high += step;
    }
    for (int turn = 0; high - low > 1; turn++) {
      double above = excess.applyAsDouble(low);
      double share = turn % 3 == 2 ? 0.5 : above / (above - excess.applyAsDouble(high));
      double middle = Math.min(high - 1, Math.max(low + 1, Math.rint(low + share * (high - low))));
      if (excess.applyAsDouble(middle) > 0) {
        low = middle;
      } else {
        high = middle;
      }
    }
    double atLow = error(side, low, other);
    return randomize ? low + (atLow - target) / (atLow - error(side, high, other)) : high;
  }
}
