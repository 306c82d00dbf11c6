package io.github.flinksprt.flink.internal.evaluate;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Scorecard;
import io.github.flinksprt.engine.spi.Count;
import io.github.flinksprt.engine.spi.Counters;
import io.github.flinksprt.engine.spi.EngineSettings;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.engine.spi.Host;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.engine.spi.VerdictRules;
import io.github.flinksprt.flink.Verdict;
import io.github.flinksprt.flink.internal.States;
import io.github.flinksprt.internal.EventIds;
import io.github.flinksprt.internal.ExperimentPlan;
import io.github.flinksprt.internal.Hashes;
import io.github.flinksprt.internal.MetricPlan;
import io.github.flinksprt.internal.UnitParts;
import io.github.flinksprt.internal.VerdictRule;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.java.tuple.Tuple2;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Steps one experiment's rule on the stored state of the current key, and emits its scorecards. */
public final class ExperimentRunner {
  private static final Logger LOG = LoggerFactory.getLogger(ExperimentRunner.class);

  // Frozen: the places of what is stored beside the cells. A run that has finished has no cells.
  private static final int FINGERPRINT = 0;
  private static final int RUN = 1;
  private static final int SEED = 2;
  private static final int STEPS = 3;
  private static final int UNITS = 4;
  private static final int PROGRESS_DUE = 5;

  /**
   * The time of the latest exposure, while the run is open or has ended before its launch; and else
   * {@link EventTime#NEVER}.
   */
  private static final int LAST_TRIAL = 6;

  private final ExperimentMonitor monitor;
  private final EngineSettings settings;
  private final Host host;
  private final Counters counters;
  private final CallCache cache;
  private final VerdictRules rules;
  private final ValueState<Tuple2<long[], double[]>> stored;

  /** A metric with the longest window, whose value completes a unit; or -1 if each record does. */
  private final int lastMetric;

  private VerdictRules.OfKey ofKey;
  private long foundIn = -1;
  private boolean changeLogged;

  public ExperimentRunner(
      ExperimentMonitor monitor,
      EngineSettings settings,
      Host host,
      Counters counters,
      CallCache cache) {
    this.monitor = monitor;
    this.settings = settings;
    this.host = host;
    this.counters = counters;
    this.cache = cache;
    rules = new VerdictRules(monitor);
    ofKey = rules.of("");
    stored = cache.cached(host.state(States.experiment(monitor)));
    List<MetricPlan> metrics = monitor.plan().metrics();
    lastMetric =
        IntStream.range(0, metrics.size())
            .filter(
                i ->
                    monitor.plan().joins()
                        && metrics.get(i).window() == monitor.plan().longestWindow())
            .findFirst()
            .orElse(-1);
  }

  private VerdictRule rule() {
    if (foundIn != cache.call() && !monitor.plan().overrides().isEmpty()) {
      foundIn = cache.call();
      ofKey = rules.of(host.key());
    }
    return ofKey.rule();
  }

  /** The key's run under today's settings, or null. */
  private @Nullable Tuple2<long[], double[]> run() throws IOException {
    Tuple2<long[], double[]> run = stored.value();
    if (run == null) {
      return null;
    }
    rule();
    return run.f0[FINGERPRINT] == ofKey.fingerprint() ? run : null;
  }

  private @Nullable Tuple2<long[], double[]> openRun() throws IOException {
    Tuple2<long[], double[]> run = run();
    return run == null || run.f1.length == 0 ? null : run;
  }

  /** Whether every treatment has its verdict, and no other run can follow. */
  public boolean isFinished() throws IOException {
    Tuple2<long[], double[]> run = run();
    return run != null && run.f1.length == 0 && run.f0[LAST_TRIAL] == EventTime.NEVER;
  }

  /**
   * Whether an exposure that finds no open run begins one. A few trials, or one clock that says
   * 1970, may have used up max-duration long before the launch, which then follows a silence of
   * that length.
   */
  private boolean begins(long time) throws IOException {
    Tuple2<long[], double[]> ended = run();
    if (ended == null
        || time >= EventTime.after(ended.f0[LAST_TRIAL], monitor.plan().maxDuration())) {
      return true;
    }
    ended.f0[LAST_TRIAL] = EventTime.NEVER;
    stored.update(ended);
    return false;
  }

  /** Seeds the order of the key's units that share a time. */
  public long seed() {
    return EventIds.seed(settings.seed(), monitor.name(), host.key());
  }

  public void take(Reading reading, long time) throws IOException {
    Observation unit = requireNonNull(reading.observation());
    UnitParts parts = requireNonNull(reading.parts());
    // A window may be from before the key expired or its settings changed, and so may its arm.
    Tuple2<long[], double[]> run = openRun();
    if (rule().armProblem(unit) != null || (run == null && !(parts.isExposure() && begins(time)))) {
      counters.add(Count.AFTER_DECISION, parts.isExposure() ? 1 : 0);
      return;
    }
    run = run != null ? run : start(time);
    run.f0[LAST_TRIAL] = parts.isExposure() ? time : run.f0[LAST_TRIAL];
    boolean completesAUnit = lastMetric < 0 || !Double.isNaN(parts.value(lastMetric));
    counters.add(Count.EXPOSURES, parts.isExposure() ? 1 : 0);
    counters.add(Count.OBSERVATIONS, completesAUnit ? 1 : 0);
    conclude(run, rule().take(run.f1, unit, parts, time, step(run)), time);
    if (isProgressDue(run.f0, completesAUnit, time)) {
      report(Verdict.Type.PROGRESS, time);
    }
  }

  private Tuple2<long[], double[]> start(long time) throws IOException {
    Tuple2<long[], double[]> earlier = stored.value();
    long[] own = new long[LAST_TRIAL + 1];
    own[FINGERPRINT] = ofKey.fingerprint();
    own[RUN] = earlier == null ? 1 : earlier.f0[RUN] + 1;
    // A key that comes back after expiry counts from 1 again, and must not repeat its ids.
    own[SEED] =
        Hashes.mix(
            Hashes.mix(Hashes.mix(seed(), own[FINGERPRINT]), own[RUN]),
            settings.expireAfter() > 0 ? time : 0);
    own[PROGRESS_DUE] = EventTime.NONE;
    if (earlier != null && run() == null) {
      counters.add(Count.SETTINGS_CHANGED);
      if (!changeLogged) {
        changeLogged = true;
        LOG.warn(
            "The settings of monitor '{}' have changed since its state was saved. Each key that"
                + " they concern drops its old evidence and starts a new run.",
            monitor.name());
      }
    }
    if (settings.undecidedAtEnd()) {
      host.setTimer(EventTime.END);
    }
    return Tuple2.of(own, rule().start(time));
  }

  private static long step(Tuple2<long[], double[]> run) {
    return Hashes.entropy(run.f0[SEED], ++run.f0[STEPS]);
  }

  /** By units, or at the key's first row in each stretch of time. Stretches count from 1970. */
  private boolean isProgressDue(long[] own, boolean completesAUnit, long time) {
    long units = monitor.plan().progressEvery();
    long length = monitor.progressEvery();
    if (length > 0 && time >= own[PROGRESS_DUE]) {
      own[PROGRESS_DUE] = EventTime.after(time, length - Math.floorMod(time, length));
      return true;
    }
    return completesAUnit && units > 0 && ++own[UNITS] % units == 0;
  }

  private void conclude(Tuple2<long[], double[]> run, List<Scorecard> verdicts, long time)
      throws IOException {
    if (!verdicts.isEmpty()) {
      emit(run.f0, Verdict.Type.VERDICT, verdicts, time);
      if (rule().isFinished(run.f1)) {
        run.f1 = new double[0];
        Scorecard last = verdicts.get(verdicts.size() - 1);
        boolean trials =
            last.seen() < ExperimentPlan.LAUNCH_EXPOSURE
                && last.verdict().equals(Optional.of("inconclusive"));
        run.f0[LAST_TRIAL] = trials ? run.f0[LAST_TRIAL] : EventTime.NEVER;
      }
    }
    stored.update(run);
  }

  private void report(Verdict.Type type, long time) throws IOException {
    Tuple2<long[], double[]> run = openRun();
    if (run != null) {
      conclude(run, rule().review(run.f1), time);
      emit(run.f0, type, run.f1.length == 0 ? List.of() : rule().open(run.f1), time);
    }
  }

  private void emit(long[] own, Verdict.Type type, List<Scorecard> cards, long time) {
    for (Scorecard card : cards) {
      counters.add(
          switch (type) {
            case VERDICT -> Count.VERDICT;
            case PROGRESS -> Count.PROGRESS;
            case UNDECIDED -> Count.UNDECIDED;
          });
      // A treatment has one verdict in a run, so its id need not say when.
      String id =
          EventIds.ofVerdict(
              own[SEED], type == Verdict.Type.VERDICT ? 0 : own[STEPS], type.name(), card.arm());
      host.emit(
          new Verdict(
              type,
              card,
              own[RUN],
              id,
              monitor.name(),
              host.key(),
              time == EventTime.NONE ? null : Instant.ofEpochMilli(time)));
    }
  }

  /** When a period is next complete or the experiment ends, or {@link EventTime#NEVER}. */
  public long nextDue() throws IOException {
    Tuple2<long[], double[]> run = monitor.timed() ? openRun() : null;
    return run == null ? EventTime.NEVER : rule().nextDue(run.f1);
  }

  /**
   * Does what is {@linkplain #nextDue due}, which there must be. A look that decides nothing is
   * reported too.
   */
  public void advance() throws IOException {
    long time = nextDue();
    Tuple2<long[], double[]> run = requireNonNull(openRun());
    conclude(run, rule().advance(run.f1, step(run)), time);
    if (monitor.progressEvery() > 0 || monitor.plan().progressEvery() > 0) {
      report(Verdict.Type.PROGRESS, time);
    }
  }

  public void reportUndecided() throws IOException {
    report(Verdict.Type.UNDECIDED, EventTime.NONE);
  }

  public void expire() throws IOException {
    if (stored.value() != null) {
      counters.add(Count.EXPIRED);
      stored.clear();
    }
  }
}
