package io.github.flinksprt.internal.anomaly;

import java.time.ZoneId;

/**
 * The settings of an anomaly monitor.
 *
 * @param valuesPerFalseAlarm NaN if {@code millisPerFalseAlarm} is set instead
 */
public record AnomalySettings(
    double valuesPerFalseAlarm,
    long millisPerFalseAlarm,
    boolean increase,
    boolean decrease,
    double minChange,
    long quiet,
    ZoneId zone) {}
