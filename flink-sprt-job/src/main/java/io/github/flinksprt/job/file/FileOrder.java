package io.github.flinksprt.job.file;

import io.github.flinksprt.Observation;
import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.internal.UnitParts;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.RecordLayout;
import io.github.flinksprt.monitors.kinds.ExperimentConfig;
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
    for (ExperimentConfig whole : layout.experiments()) {
      if (whole.inputs().split() == null) {
        experiments.put(
            whole.monitor().tag(),
            new Experiment(whole.name(), whole.monitor().arms(), new LinkedHashMap<>()));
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
        UnitParts parts = reading.parts();
        double[] values = new double[parts == null ? 1 : parts.metrics()];
        Arrays.setAll(values, metric -> parts == null ? unit.value() : parts.value(metric));
        experiment
            .keys
            .computeIfAbsent(record.key, any -> new Rows(experiment.arms.size(), values.length))
            .add(reading.unit(), experiment.arms.indexOf(unit.arm()), values);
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
    private final Values[] metrics;
    private long count;
    private long armChanges;
    private @Nullable String lastUnit;
    private int lastArm;

    Rows(int arms, int metrics) {
      this.arms = new long[arms];
      this.metrics = new Values[metrics];
      Arrays.setAll(this.metrics, any -> new Values());
    }

    void add(@Nullable String unit, int arm, double[] values) {
      if (unit != null && unit.equals(lastUnit)) {
        return;
      }
      armChanges += count == 0 || arm == lastArm ? 0 : 1;
      count++;
      arms[arm]++;
      lastUnit = unit;
      lastArm = arm;
      for (int i = 0; i < values.length; i++) {
        metrics[i].add(values[i]);
      }
    }

    boolean areSortedByArm() {
      double expected =
          (double) count
              - Arrays.stream(arms).mapToDouble(rows -> (double) rows * (double) rows).sum()
                  / (double) count;
      return armChanges > 0 && expected >= PLAIN * (double) armChanges;
    }

    boolean areSortedByValue() {
      return Arrays.stream(metrics).anyMatch(Values::areSorted);
    }
  }

  /** One metric's values, without those that are missing. */
  private static final class Values {
    private long count;
    private boolean rose;
    private boolean fell;
    // How many at the start, and at the end so far, are the same.
    private long firstAlike;
    private long lastAlike;
    private double last = Double.NaN;

    void add(double value) {
      if (Double.isNaN(value)) {
        return;
      }
      rose |= value > last;
      fell |= value < last;
      firstAlike += rose || fell ? 0 : 1;
      lastAlike = value == last ? lastAlike + 1 : 1;
      count++;
      last = value;
    }

    boolean areSorted() {
      return rose != fell && count - Math.max(firstAlike, lastAlike) >= PLAIN;
    }
  }
}
