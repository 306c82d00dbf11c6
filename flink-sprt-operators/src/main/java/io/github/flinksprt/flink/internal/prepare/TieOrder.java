package io.github.flinksprt.flink.internal.prepare;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.Observation;
import io.github.flinksprt.engine.spi.Monitor;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.internal.Hashes;
import io.github.flinksprt.internal.UnitParts;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Orders the readings of an experiment that share one time. Their order in the source may follow
 * the arm or the outcome, as with one file per arm and dates for times, so they are mixed by a
 * seeded hash. The result depends on the readings alone, not on how they arrived.
 */
enum TieOrder {
  BY_UNIT,
  /** For the rows of a join. */
  WINDOWS_FIRST,
  SUMMED_BY_ARM,
  SHUFFLED;

  private static final Comparator<Observation> BY_CONTENT =
      Comparator.<Observation, String>comparing(unit -> String.valueOf(unit.arm()))
          .thenComparingDouble(Observation::value)
          .thenComparingDouble(Observation::covariate)
          .thenComparingDouble(Observation::per)
          .thenComparing((a, b) -> Arrays.compare(a.split(), b.split()));

  static TieOrder of(Monitor monitor) {
    return monitor.perUnit() ? BY_UNIT : monitor.extras().trials() ? SUMMED_BY_ARM : SHUFFLED;
  }

  /** Leaves the readings in the order in which they are tested. */
  void arrange(List<Reading> readings, long seed) {
    switch (this) {
      case BY_UNIT -> byUnit(readings, seed);
      case WINDOWS_FIRST ->
          readings.sort(
              Comparator.<Reading, Boolean>comparing(
                      reading -> requireNonNull(reading.parts()).isExposure())
                  .thenComparingLong(reading -> Hashes.mix(seed, requireNonNull(reading.unit()))));
      case SUMMED_BY_ARM -> sumByArm(readings);
      case SHUFFLED -> shuffle(readings, seed);
    }
  }

  private static Observation observation(Reading reading) {
    return requireNonNull(reading.observation());
  }

  /**
   * A unit's readings stay together and in their order, except that those with an arm come first.
   */
  private static void byUnit(List<Reading> readings, long seed) {
    readings.sort(
        Comparator.<Reading>comparingLong(
                reading -> Hashes.mix(seed, requireNonNull(reading.unit())))
            .thenComparing(reading -> observation(reading).arm() == null));
  }

  private static void shuffle(List<Reading> readings, long seed) {
    readings.sort(
        Comparator.comparing(TieOrder::observation, BY_CONTENT)
            .thenComparing(
                Reading::parts, Comparator.nullsFirst(Comparator.<UnitParts>naturalOrder())));
    for (int last = readings.size() - 1; last > 0; last--) {
      Collections.swap(readings, last, Math.floorMod(Hashes.mix(seed, last), last + 1));
    }
  }

  /** Adds up rows of totals, to one per arm. */
  private static void sumByArm(List<Reading> readings) {
    Map<String, Reading> byArm = new TreeMap<>();
    for (Reading reading : readings) {
      byArm.merge(requireNonNull(observation(reading).arm()), reading, TieOrder::sum);
    }
    readings.clear();
    readings.addAll(byArm.values());
  }

  private static Reading sum(Reading first, Reading second) {
    Observation sum = observation(first).copy();
    if (first.parts() == null) {
      return new Reading(
          first.tag(),
          sum.value(sum.value() + observation(second).value())
              .trials(sum.trials() + observation(second).trials()),
          null,
          null);
    }
    UnitParts parts = first.parts().copy();
    UnitParts more = requireNonNull(second.parts());
    for (int i = 0; i < parts.metrics(); i++) {
      if (Double.isNaN(parts.value(i))) {
        parts.value(i, more.value(i)).per(i, more.per(i));
      } else if (!Double.isNaN(more.value(i))) {
        parts.value(i, parts.value(i) + more.value(i)).per(i, parts.per(i) + more.per(i));
      }
    }
    return Reading.of(first.tag(), sum, null, parts);
  }
}
