package io.github.flinksprt.flink.internal;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.TestState;
import io.github.flinksprt.flink.Decision;
import io.github.flinksprt.internal.Hashes;
import java.io.IOException;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs one monitor on the state of the current key. */
final class MonitorRunner {
  private static final Logger LOG = LoggerFactory.getLogger(MonitorRunner.class);

  final int tag;
  final Counts counts;

  private final Monitor monitor;
  private final Plan plan;
  private final Scope scope;
  private final Evaluator evaluator;
  private final TestStore store;
  private final int stateId;
  private final @Nullable Units units;

  /** A working copy of the current key's state. A change lasts once it is written to the store. */
  private final TestState state = PackedTests.blank();

  private boolean changeLogged;
  private long fallbacks;

  MonitorRunner(Monitor monitor, Plan plan, Scope scope, TestStore store, RuntimeContext runtime) {
    this.monitor = monitor;
    this.plan = plan;
    this.scope = scope;
    evaluator = monitor.evaluator();
    tag = monitor.tag(evaluator);
    counts = new Counts(runtime, monitor.name(), Count.AT_KEY);
    this.store = store;
    stateId = monitor.stateId();
    units = monitor.perUnit() ? new Units(monitor, evaluator, counts, runtime) : null;
  }

  void accept(Reading reading, long time) throws Exception {
    Observation observation = requireNonNull(reading.observation());
    load(time);
    if (evaluator.isStopped(state)) {
      counts.add(Count.AFTER_DECISION);
      if (units == null) {
        trace(observation, time);
      }
    } else if (units == null || units.admit(requireNonNull(reading.unit()), observation, time)) {
      observe(observation, time);
    }
  }

  private void load(long time) throws IOException {
    if (!store.read(stateId, state)) {
      start(time);
      store.read(stateId, state);
    } else if (evaluator.adopt(state)) {
      settingsChanged();
    }
  }

  private void start(long time) throws IOException {
    long seed = Hashes.mix(Hashes.mix(Hashes.mix(0, plan.seed()), monitor.name()), scope.key());
    // A key that comes back after expiry counts from 1 again, and must not repeat its ids or draws.
    store.write(stateId, evaluator.start(plan.expireAfter() > 0 ? Hashes.mix(seed, time) : seed));
    if (plan.undecidedAtEnd()) {
      scope.timers().registerEventTimeTimer(KeyedTests.END);
    }
  }

  private void settingsChanged() throws IOException {
    store.write(stateId, state);
    if (units != null) {
      units.clear();
    }
    counts.add(Count.SETTINGS_CHANGED);
    if (!changeLogged) {
      changeLogged = true;
      LOG.warn(
          "The statistical settings of monitor '{}' have changed since its state was saved. Each"
              + " key drops its old evidence and starts a new run.",
          monitor.name());
    }
  }

  private void observe(Observation observation, long time) throws IOException {
    boolean reports = evaluator.observe(state, observation);
    store.write(stateId, state);
    counts.add(Count.OBSERVATIONS);
    if (evaluator.solverFallbacks() != fallbacks) {
      counts.add(Count.SOLVER_FALLBACKS, evaluator.solverFallbacks() - fallbacks);
      fallbacks = evaluator.solverFallbacks();
    }
    trace(observation, time);
    if (reports) {
      emit(evaluator.results(state), time);
      if (units != null && evaluator.isStopped(state)) {
        units.clear();
      }
    }
  }

  private void trace(Observation observation, long time) {
    if (plan.tracer() != null) {
      plan.tracer().observed(monitor.name(), scope.key(), time, observation, state.seed());
    }
  }

  private void emit(List<Result> results, long time) {
    String key = scope.key();
    long lineage = Hashes.mix(state.seed(), evaluator.fingerprint());
    for (Result result : results) {
      counts.add(
          switch (result.type()) {
            case REJECT -> Count.REJECT;
            case FUTILITY -> Count.FUTILITY;
            case INCONCLUSIVE -> Count.INCONCLUSIVE;
            case ALARM -> Count.ALARM;
            case PROGRESS -> Count.PROGRESS;
            case UNDECIDED -> Count.UNDECIDED;
          });
      String id = halfId(1, lineage, key, result) + halfId(2, lineage, key, result);
      scope.emit(
          new Decision(
              result,
              id,
              monitor.name(),
              key,
              time == Row.NO_TIME ? null : Instant.ofEpochMilli(time)));
    }
  }

  /** Consumers drop repeats by id across upgrades, so this never changes. */
  private static String halfId(long salt, long lineage, String key, Result result) {
    long hash = Hashes.mix(Hashes.mix(salt, lineage), key);
    hash = Hashes.mix(Hashes.mix(hash, result.run()), result.seen());
    return HexFormat.of()
        .toHexDigits(Hashes.mix(Hashes.mix(hash, result.type().name()), result.arm().orElse("")));
  }

  /** When the oldest open window ends, or {@link KeyedTests#NEVER}. */
  long nextClose() throws IOException {
    return units == null ? KeyedTests.NEVER : units.nextClose();
  }

  /** Scores the units whose windows end by {@code time}, and returns the last such end. */
  long closeWindows(long time) throws Exception {
    long last = Row.NO_TIME;
    for (long end = nextClose();
        units != null && end <= time && end != KeyedTests.NEVER;
        end = nextClose()) {
      load(end);
      // Loading empties the queue if the settings have changed.
      if (units.nextClose() == end) {
        boolean cutShort = time == KeyedTests.END;
        counts.add(Count.CUT_SHORT, cutShort ? 1 : 0);
        observe(units.closeOldest().cutShort(cutShort), end);
        last = end;
      }
    }
    return last;
  }

  void reportUndecided() throws IOException {
    if (store.read(stateId, state)) {
      emit(evaluator.undecided(state), Row.NO_TIME);
    }
  }

  void expire() throws IOException {
    if (store.read(stateId, state)) {
      counts.add(Count.EXPIRED);
    }
    if (units != null) {
      units.clear();
    }
  }
}
