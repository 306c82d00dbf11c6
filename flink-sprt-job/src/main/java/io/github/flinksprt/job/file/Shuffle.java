package io.github.flinksprt.job.file;

import io.github.flinksprt.Anomaly;
import io.github.flinksprt.Conformal;
import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.engine.spi.Row;
import io.github.flinksprt.internal.Hashes;
import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.kinds.Inputs;
import io.github.flinksprt.monitors.text.Failure;
import io.github.flinksprt.monitors.text.Text;
import java.util.Comparator;
import java.util.Objects;

/**
 * The seeded random order of {@code run --shuffle}. A unit's rows stay together and in their order:
 * else another would be its first, and units with many rows would come early.
 */
final class Shuffle implements Comparator<BoundRecord> {
  private final long seed;

  /** Refuses a config whose tests depend on the order. */
  Shuffle(Config config) {
    seed = Hashes.mix(config.seed(), "shuffle");
    if (config.layout().time() != null) {
      throw Failure.usage(
          "--shuffle is for files without times. With time, rows are taken in its order, and those"
              + " of one time are mixed.");
    }
    for (MonitorConfig monitor : config.monitors()) {
      String name = Text.quote(monitor.name());
      if (monitor.levels().watches()
          || monitor.test() instanceof Conformal
          || monitor.test() instanceof Anomaly) {
        throw Failure.usage(
            "--shuffle would hide every change from monitor " + name + ", which watches for one.");
      }
      refuseMovingSplit(monitor.name(), monitor.inputs());
    }
    config.experiments().forEach(whole -> refuseMovingSplit(whole.name(), whole.inputs()));
    if (config.monitors().stream()
            .map(monitor -> monitor.inputs().unit())
            .filter(Objects::nonNull)
            .distinct()
            .count()
        > 1) {
      throw Failure.usage(
          "--shuffle keeps a unit's rows together, so all monitors with a unit need the same one.");
    }
  }

  private static void refuseMovingSplit(String monitor, Inputs inputs) {
    if (inputs.split() != null) {
      throw Failure.usage(
          "--shuffle does not suit monitor "
              + Text.quote(monitor)
              + ": its split may follow earlier results, so their order must stay.");
    }
  }

  private long place(Row row) {
    for (Reading reading : row.readings) {
      if (reading.unit() != null) {
        return Hashes.mix(seed, reading.unit());
      }
    }
    return Hashes.mix(Hashes.mix(seed, row.partition), row.offset);
  }

  @Override
  public int compare(BoundRecord a, BoundRecord b) {
    int order = Long.compare(place(a.row), place(b.row));
    return order != 0 ? order : Row.ORDER.compare(a.row, b.row);
  }
}
