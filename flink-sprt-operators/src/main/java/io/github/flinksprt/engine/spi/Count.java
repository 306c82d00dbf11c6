package io.github.flinksprt.engine.spi;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;

/** Names the counters that each monitor reports as metrics. */
public enum Count {
  MISSING("missing"),
  DEAD_LETTERS("deadLetters"),
  OBSERVATIONS("observations"),
  REJECT("reject"),
  FUTILITY("futility"),
  INCONCLUSIVE("inconclusive"),
  ALARM("alarm"),
  RECOVERED("recovered"),
  HELD_BACK("heldBack"),
  VERDICT("verdict"),
  PROGRESS("progress"),
  UNDECIDED("undecided"),
  LATE("late"),
  REPEATED("repeated"),
  AFTER_DECISION("afterDecision"),
  UNIT_REPEATS("unitRepeats"),
  ARM_CONFLICTS("armConflicts"),
  UNEXPOSED("unexposed"),
  EXPOSURES("exposures"),
  JOINED("joined"),
  OVER_LIMIT("overLimit"),
  OUTSIDE_WINDOWS("outsideWindows"),
  CUT_SHORT("cutShort"),
  BELOW_ZERO("belowZero"),
  OPEN_PERIODS("openPeriods"),
  PERIODS_SKIPPED("periodsSkipped"),
  WATCHED_SECONDS("watchedSeconds"),
  EXPIRED("expired"),
  SETTINGS_CHANGED("settingsChanged"),
  SOLVER_FALLBACKS("solverFallbacks");

  /** Those that are known before a record reaches its key. */
  public static final Set<Count> BEFORE_KEY =
      Collections.unmodifiableSet(EnumSet.of(MISSING, DEAD_LETTERS));

  /** Those that the engine counts. */
  public static final Set<Count> AT_KEY =
      Collections.unmodifiableSet(EnumSet.complementOf(EnumSet.of(MISSING, DEAD_LETTERS)));

  /** Frozen: users' dashboards and alerts name it. */
  public final String metric;

  Count(String metric) {
    this.metric = metric;
  }

  /** The accumulator that holds a finished job's total. */
  public String accumulator(String monitor) {
    return "sprt." + monitor + "." + metric;
  }
}
