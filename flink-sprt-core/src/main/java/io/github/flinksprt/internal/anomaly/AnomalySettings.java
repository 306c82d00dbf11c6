package io.github.flinksprt.internal.anomaly;

import java.time.ZoneId;

/**
 * The settings of an anomaly monitor.
 *
 * @param valuesPerFalseAlarm NaN if {@code millisPerFalseAlarm} is set instead
 * @param quiet negative for the default
 */
public record AnomalySettings(
    double valuesPerFalseAlarm,
    long millisPerFalseAlarm,
    boolean increase,
    boolean decrease,
    double minChange,
    long quiet,
    ZoneId zone) {
  /**
   * The default of {@code quiet}, unless that is more than a quarter of the values per false alarm.
   */
  public static final int USUAL_QUIET = 48;
}
