package io.github.flinksprt.job.file;

import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.formats.file.InputFile;
import io.github.flinksprt.internal.Hashes;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.fields.Field;
import io.github.flinksprt.monitors.kinds.ExperimentConfig;
import io.github.flinksprt.monitors.kinds.Inputs;
import io.github.flinksprt.monitors.text.Text;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Looks for a field by which an experiment's arms were assigned, though its monitor counts rows or
 * some finer unit. Such a field has many values, which come again, and each keeps to one arm.
 */
public final class RepeatedUnits implements InputFile.Survey {
  /** No more fields are looked at. */
  public static final int MOST_FIELDS = 100;

  private static final int MOST_ROWS = 300_000;

  /** Of each field, only so many values are followed. */
  private static final int MOST_VALUES = 10_000;

  /**
   * So many values must repeat in each of two arms. Else it is more likely a property of one arm,
   * such as its hosts.
   */
  private static final int FEWEST_REPEATED = 10;

  /** So few values, which come so often each, may be the buckets of a hash. */
  private static final int MOST_BUCKETS = 1024;

  private static final int FEWEST_PER_BUCKET = 20;

  /**
   * By chance, a repeat would have changed its arm this often at least, and so many times as often
   * as it has.
   */
  private static final int PLAIN = 10;

  private final @Nullable String unit;
  private final int tag;
  private final Set<String> read;
  private final Map<String, Candidate> candidates = new LinkedHashMap<>();
  private final Set<Long> units = new HashSet<>();
  private final Map<String, Integer> arms = new HashMap<>();
  private int rows;

  public RepeatedUnits(MonitorConfig monitor) {
    this(monitor.monitor().tag(), monitor.inputs(), List.of(monitor.inputs()));
  }

  public RepeatedUnits(ExperimentConfig experiment) {
    this(experiment.monitor().tag(), experiment.inputs(), experiment.metrics());
  }

  private RepeatedUnits(int tag, Inputs inputs, List<Inputs> metrics) {
    this.tag = tag;
    unit = inputs.unit();
    read =
        Stream.concat(
                Stream.of(inputs.arm(), inputs.unit()),
                metrics.stream()
                    .flatMap(metric -> metric.numbers().values().stream())
                    .map(Inputs.Source::field))
            .filter(Objects::nonNull)
            .collect(Collectors.toSet());
  }

  /** Whether the monitor counts single units of an experiment. */
  public static boolean concerns(MonitorConfig monitor) {
    return !monitor.test().arms().isEmpty() && !monitor.monitor().extras().trials();
  }

  @Override
  public boolean look(BoundRecord record, List<Field> fields) {
    long key = Hashes.mix(0, record.key);
    for (Reading reading : record.row.readings) {
      String arm = reading.arm();
      if (reading.tag() == tag
          && reading.observation() != null
          && arm != null
          && rows < MOST_ROWS
          && (reading.unit() == null || units.add(Hashes.mix(key, reading.unit())))
          && (record.row.id == null || units.add(Hashes.mix(~key, record.row.id)))) {
        rows++;
        arms.merge(arm, 1, Integer::sum);
        for (Field field : fields) {
          if (field.hasValue() && field.kind != Field.Kind.NESTED && !read.contains(field.path)) {
            candidates
                .computeIfAbsent(field.path, Candidate::new)
                .add(Hashes.mix(key, field.text), arm);
          }
        }
      }
    }
    return rows < MOST_ROWS;
  }

  /**
   * A warning that names the likeliest such field: the one whose values repeat most, unless they
   * may be buckets.
   */
  public Optional<String> warning() {
    String counted = unit == null ? "row" : unit;
    return candidates.values().stream()
        .filter(this::keepsToOneArm)
        .filter(field -> unit == null || !field.mayBeBuckets())
        .max(
            Comparator.comparing((Candidate field) -> !field.mayBeBuckets())
                .thenComparingDouble(Candidate::rowsPerValue))
        .map(
            field ->
                Text.quote(field.name)
                    + " looks like the unit that was assigned: its values come "
                    + Text.threeDigits(field.rowsPerValue())
                    + " times on average, and each keeps to one arm. Counting each "
                    + counted
                    + " then rejects far more often than alpha. Set 'unit: "
                    + field.name
                    + "', with a window to sum its values."
                    + (field.mayBeBuckets()
                        ? " If it is only the bucket that a hash gave each row, nothing is wrong."
                        : ""));
  }

  private boolean keepsToOneArm(Candidate field) {
    double byChance =
        field.repeatsByArm.entrySet().stream()
            .mapToDouble(
                arm -> arm.getValue() * (1 - (double) arms.getOrDefault(arm.getKey(), 0) / rows))
            .sum();
    Map<String, Long> repeated =
        field.repeated.stream()
            .collect(Collectors.groupingBy(field.firstArms::get, Collectors.counting()));
    return repeated.values().stream().filter(values -> values >= FEWEST_REPEATED).count() >= 2
        && byChance >= PLAIN * Math.max(1, field.changes);
  }

  private static final class Candidate {
    final String name;
    final Map<Long, String> firstArms = new HashMap<>();
    final Set<Long> repeated = new HashSet<>();

    /** The rows that repeat a value, by that value's first arm. */
    final Map<String, Integer> repeatsByArm = new HashMap<>();

    int changes;

    Candidate(String name) {
      this.name = name;
    }

    void add(long value, String arm) {
      String first = firstArms.get(value);
      if (first != null) {
        repeated.add(value);
        repeatsByArm.merge(first, 1, Integer::sum);
        changes += first.equals(arm) ? 0 : 1;
      } else if (firstArms.size() < MOST_VALUES) {
        firstArms.put(value, arm);
      }
    }

    boolean mayBeBuckets() {
      return firstArms.size() <= MOST_BUCKETS && rowsPerValue() >= FEWEST_PER_BUCKET;
    }

    double rowsPerValue() {
      return 1
          + repeatsByArm.values().stream().mapToDouble(count -> count).sum() / firstArms.size();
    }
  }
}
