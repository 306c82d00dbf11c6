package io.github.flinksprt.internal.optimal;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.internal.kernel.Family;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The nodes between two thresholds, as distances below the upper one, from {@code -width} to 0.
 * Away from the thresholds the chance of rejecting is linear in the likelihood ratio, so the nodes
 * crowd near them.
 */
final class Mesh {
  private static final int MOST_NODES = 1000;
  private static final double WIDEST_CELL = 1;

  /** The lower threshold has less bearing on a rejection. */
  private static final double LOWER_COARSENESS = 2.2;

  private Mesh() {}

  /** {@code finest} is the smallest cell, in typical steps. */
  static double[] of(Walk walk, double width, double finest) {
    double unit = Math.min(1.5, Math.min(walk.stepSd(false), walk.stepSd(true)));
    double upperReach = reach(walk, true, unit, finest);
    double lowerReach = reach(walk, false, unit, finest);
    // The chance of leaving in one step changes its curvature at the first two. A density with an
    // edge leaves a corner at the others.
    List<Double> marks =
        Stream.of(1, 2, 3)
            .limit(walk.family == Family.VARIANCE ? 3 : 1)
            .flatMap(steps -> Stream.of(-width - steps * walk.mode(), -steps * walk.mode()))
            .filter(mark -> mark > -width && mark < 0)
            .toList();
    boolean singular = walk.family == Family.VARIANCE;
    List<Double> nodes = new ArrayList<>(List.of(-width));
    for (double node = -width; node < 0; ) {
      double cell =
          Math.min(
              cell(-node, unit, finest, upperReach),
              cell(node + width, unit, LOWER_COARSENESS * finest, lowerReach));
      double stop = 0;
      for (double mark : marks) {
        cell =
            singular
                ? Math.min(cell, Math.max(unit * finest / 20, Math.abs(mark - node) / 2))
                : cell;
        stop = mark > node ? Math.min(stop, mark) : stop;
      }
      node = node + 1.3 * cell >= stop ? stop : node + cell;
      nodes.add(node);
      require(nodes.size() <= MOST_NODES, "its thresholds are too far apart");
    }
    return nodes.stream().mapToDouble(node -> node).toArray();
  }

  /** Within its reach, a threshold needs cells that a step can cross. */
  private static double cell(double distance, double unit, double finest, double reach) {
    double near =
        unit * Math.min(Math.max(0.5, 5 * finest), finest * Math.exp(0.5 * distance / unit));
    return Math.min(WIDEST_CELL, Math.max(near, (distance - reach) / 2));
  }

  /** How far a step can go up or down, short of a chance that is negligible for so fine a mesh. */
  private static double reach(Walk walk, boolean up, double unit, double finest) {
    double negligible = finest > 0.1 ? 1e-4 : 1e-14;
    double reach = (finest > 0.1 ? 3 : 10) * unit;
    while (reach < 1e3 && walk.chance(up, up, up ? reach : -reach) > negligible) {
      reach *= 1.2;
    }
    return reach;
  }
}
