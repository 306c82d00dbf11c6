package io.github.flinksprt.monitors.kinds;

/**
 * How a page draws a monitor.
 *
 * @param threshold where the evidence rejects or alarms; NaN if it never does
 * @param floor where the unboosted evidence stops for futility, or NaN
 */
public record Chart(Shows shows, double threshold, double floor) {
  /** What is drawn above the evidence. */
  public enum Shows {
    VALUES,
    FORECAST,
    LIFT,
    SHARE
  }

  /** For a test that is one martingale between the thresholds of its levels. */
  static Chart of(Shows shows, ErrorLevels levels) {
    return new Chart(
        shows,
        levels.watches() ? levels.falseAlarmEvery() : 1 / levels.alpha(),
        Double.isNaN(levels.futilityAt()) ? levels.beta() : levels.futilityAt());
  }
}
