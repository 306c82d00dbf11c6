package io.github.flinksprt.job.pipeline;

import io.github.flinksprt.AbTest;
import io.github.flinksprt.engine.FlinkCounters;
import io.github.flinksprt.engine.spi.Count;
import io.github.flinksprt.engine.spi.Counters;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.engine.spi.Monitor;
import io.github.flinksprt.engine.spi.Named;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.monitors.NoMatchWarning;
import io.github.flinksprt.monitors.text.Text;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.apache.flink.api.common.accumulators.LongCounter;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Counts one monitor's records at one stage of one task, with the reasons why some were not used,
 * and warns in a live job's log if those are many.
 */
final class MonitorHealth {
  /** Where records may turn out unusable. */
  enum Stage {
    INTAKE,
    JOIN,
    KEY
  }

  static final String UNEXPOSED = "the record's unit has had no record with an arm to join it to";

  private static final Logger LOG = LoggerFactory.getLogger(MonitorHealth.class);
  private static final long WARN_EVERY = TimeUnit.MINUTES.toNanos(5);

  final Counters counters;
  private final int tag;
  final String name;
  private final LongCounter records;
  private final Refusals refusals = new Refusals();
  private final @Nullable ArmLosses losses;
  private final LongCounter unexposed;
  private final NoMatchWarning noMatch;

  /** Since the last look that found enough to judge by. */
  private final Refusals recent = new Refusals();

  private long recordsBefore;
  private long unexposedBefore;
  private long lossesWarnedOf;
  private long nextWarning = System.nanoTime();

  private MonitorHealth(Named monitor, Stage stage, RuntimeContext task) {
    tag = monitor.tag();
    name = monitor.name();
    noMatch = NoMatchWarning.ofRecords(name, LOG::warn);
    counters = new FlinkCounters(task, name, stage == Stage.INTAKE ? Count.BEFORE_KEY : Set.of());
    records = task.getLongCounter(records(name, stage));
    unexposed =
        stage == Stage.KEY
            ? task.getLongCounter(Count.UNEXPOSED.accumulator(name))
            : new LongCounter();
    task.addAccumulator(refusals(name, stage), refusals);
    losses =
        monitor instanceof ExperimentMonitor experiment
            ? new ArmLosses(experiment.arms())
            : monitor instanceof Monitor one && one.test() instanceof AbTest test
                ? new ArmLosses(test.arms())
                : null;
    if (losses != null) {
      task.addAccumulator(losses(name, stage), losses);
    }
  }

  static MonitorHealth[] of(List<? extends Named> monitors, Stage stage, RuntimeContext task) {
    return monitors.stream()
        .map(monitor -> new MonitorHealth(monitor, stage, task))
        .toArray(MonitorHealth[]::new);
  }

  /** The accumulator of the records that had something for the monitor. */
  static String records(String monitor, Stage stage) {
    return "sprt." + monitor + ".recordsAt" + stage;
  }

  static String losses(String monitor, Stage stage) {
    return "sprt." + monitor + ".armLossesAt" + stage;
  }

  static String refusals(String monitor, Stage stage) {
    return "sprt." + monitor + ".refusalsAt" + stage;
  }

  /**
   * That of a row's reading at this index. Readings come in the order of the monitors. Null if its
   * monitor is no more.
   */
  static @Nullable MonitorHealth find(MonitorHealth[] all, Reading reading, int index) {
    for (int i = index; i < all.length; i++) {
      if (all[i].tag == reading.tag()) {
        return all[i];
      }
    }
    return null;
  }

  /** Counts a record, with the reason if it is not used. */
  void count(Reading reading, @Nullable String refusal) {
    if (losses != null) {
      losses.count(reading, refusal == null);
    }
    records.add(1L);
    noMatch.matched();
    if (refusal != null) {
      refusals.add(refusal);
      recent.add(refusal);
    }
  }

  /** Looks at the records since the last warning, or since the last few minutes. */
  void warnIfManyAreRefused() {
    long now = System.nanoTime();
    if (now - nextWarning < 0) {
      return;
    }
    recent.add(UNEXPOSED, unexposed.getLocalValuePrimitive() - unexposedBefore);
    unexposedBefore = unexposed.getLocalValuePrimitive();
    long count = records.getLocalValuePrimitive() - recordsBefore;
    Optional<String> warning = recent.warning(count);
    if (warning.isPresent()) {
      LOG.warn("Monitor {}: lately {}", name, Text.printable(warning.get()));
      nextWarning = now + WARN_EVERY;
    }
    if (losses != null && losses.total() > lossesWarnedOf) {
      lossesWarnedOf = losses.total();
      losses
          .uneven()
          .or(() -> warning.isPresent() ? Optional.empty() : losses.unplaced())
          .ifPresent(
              text -> {
                LOG.warn("Monitor {}: {}", name, Text.printable(text));
                nextWarning = now + WARN_EVERY;
              });
    }
    if (warning.isPresent() || count >= 10_000) {
      recordsBefore += count;
      recent.resetLocal();
    }
  }

  void warnIfNothingMatches(long read) {
    noMatch.check(read);
  }
}
