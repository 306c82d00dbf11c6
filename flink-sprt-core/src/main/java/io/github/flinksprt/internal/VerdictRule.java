package io.github.flinksprt.internal;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Scorecard;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The arithmetic of a whole experiment with one set of arms. It serves many keys from one thread,
 * each with its own array of cells. Each step returns the verdicts that it has brought.
 *
 * <p>Frozen: the order and the meaning of the cells are part of the stored state format.
 */
public interface VerdictRule {
  /** The cells of an experiment whose first exposure has this time. */
  double[] start(long time);

  /** Why a unit's arm or split is unusable, or null. */
  @Nullable String armProblem(Observation unit);

  /** Why a record's numbers are unusable, or null. Those of a window's records may be negative. */
  @Nullable String problem(UnitParts parts);

  /**
   * Takes an exposure, a unit's windows of one length, or a record that is both. A window from
   * before the start is passed over.
   *
   * @param unit has the arm and the split
   * @param entropy the source of this step's random draws
   */
  List<Scorecard> take(double[] cells, Observation unit, UnitParts parts, long time, long entropy);

  /** In event time, when a whole period is complete or the experiment ends. */
  long nextDue(double[] cells);

  /** Does what is due then. */
  List<Scorecard> advance(double[] cells, long entropy);

  /**
   * Looks now at what it would else look at only every few units. It must precede {@link #open}.
   */
  List<Scorecard> review(double[] cells);

  /** The treatments that have no verdict yet. */
  List<Scorecard> open(double[] cells);

  boolean isFinished(double[] cells);
}
