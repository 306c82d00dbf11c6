package io.github.flinksprt.job.file;

import io.github.flinksprt.Observation;
import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.RecordLayout;
import io.github.flinksprt.monitors.text.Text;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Notices that files without times hold an experiment's rows sorted by arm, or by value. */
final class FileOrder {
  private static final int MOST_KEYS = 1000;

  /** In random order there would be at least so many changes, and so many times those found. */
  private static final int PLAIN = 20;

  private record Experiment(String name, List<String> arms, Map<String, Rows> keys) {}

  /** By the tag of its readings. */
  private final Map<Integer, Experiment> experiments = new HashMap<>();

  private final boolean keyed;

  /** Under a split that moves, one arm may well have a long stretch to itself. */
  FileOrder(RecordLayout layout) {
    keyed = !layout.key().isEmpty();
    for (MonitorConfig monitor : layout.monitors()) {
      if (!monitor.test().arms().isEmpty() && monitor.inputs().split() == null) {
        experiments.put(
            monitor.monitor().tag(),
            new Experiment(monitor.name(), monitor.test().arms(), new LinkedHashMap<>()));
      }
    }
  }

  void add(BoundRecord record) {
    for (Reading reading : record.row.readings) {
      Experiment experiment = experiments.isEmpty() ? null : experiments.get(reading.tag());
      Observation unit = reading.observation();
      if (experiment != null
          && unit != null
          && (experiment.keys.size() < MOST_KEYS || experiment.keys.containsKey(record.key))) {
        experiment
            .keys
            .computeIfAbsent(record.key, any -> new Rows(experiment.arms.size()))
            .add(reading.unit(), experiment.arms.indexOf(unit.arm()), unit.value());
      }
    }
  }

  /** By monitor, a warning of the first key whose rows are sorted. */
  Map<String, String> warnings() {
    Map<String, String> warnings = new HashMap<>();
    for (Experiment experiment : experiments.values()) {
      experiment.keys.forEach(
          (key, rows) -> {
            String order = rows.areSortedByArm() ? "arm" : rows.areSortedByValue() ? "value" : null;
            if (order != null) {
              warnings.putIfAbsent(
                  experiment.name,
                  "the rows"
                      + (keyed ? " of key " + Text.quote(key) : "")
                      + " are sorted by "
                      + order
                      + ", and the test takes them in that order, so its result means nothing. For"
                      + " a finished experiment, add --shuffle to run; or give the config a time.");
            }
          });
    }
    return warnings;
  }

  /** One key's rows. Those of one unit that follow each other count as one. */
  private static final class Rows {
    private final long[] arms;
    private long count;
    private long armChanges;
    private boolean rose;
    private boolean fell;

    // How many rows at the start, and at the end so far, have one value.
    private long firstAlike;
    private long lastAlike;

    private @Nullable String lastUnit;
    private int lastArm;
    private double lastValue;

    Rows(int arms) {
      this.arms = new long[arms];
    }

    void add(@Nullable String unit, int arm, double value) {
      if (unit != null && unit.equals(lastUnit)) {
        return;
      }
      if (count > 0) {
        armChanges += arm == lastArm ? 0 : 1;
        rose |= value > lastValue;
        fell |= value < lastValue;
      }
      firstAlike += rose || fell ? 0 : 1;
      lastAlike = value == lastValue ? lastAlike + 1 : 1;
      count++;
      arms[arm]++;
      lastUnit = unit;
      lastArm = arm;
      lastValue = value;
    }

    boolean areSortedByArm() {
      double expected =
          (double) count
              - Arrays.stream(arms).mapToDouble(rows -> (double) rows * (double) rows).sum()
                  / (double) count;
      return armChanges > 0 && expected >= PLAIN * (double) armChanges;
    }

    boolean areSortedByValue() {
      return rose != fell && count - Math.max(firstAlike, lastAlike) >= PLAIN;
    }
  }
}
