package io.github.flinksprt.flink;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.Experiment;
import io.github.flinksprt.engine.ExperimentOperators;
import io.github.flinksprt.engine.ExperimentValidator;
import io.github.flinksprt.engine.spi.EngineSettings;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.ExperimentPlan;
import io.github.flinksprt.internal.MetricPlan;
import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs an {@link Experiment} on each key of a stream: joins exposures and outcomes by unit, and
 * emits one {@link Verdict} for each treatment.
 *
 * <pre>{@code
 * Experiment shop =
 *     Experiment.of("old", Map.of("old", 1, "new", 1))
 *         .window(Duration.ofDays(7))
 *         .goal(Metric.of("revenue").cap(500));
 * DataStream<Verdict> verdicts =
 *     ExperimentStream.<Visit>of(
 *             shop,
 *             (visit, into) ->
 *                 into.key(visit.experiment()).unit(visit.user()).arm(visit.variant())
 *                     .value("revenue", visit.spent()))
 *         .apply(visits, "shop")
 *         .verdicts();
 * }</pre>
 *
 * <p>Each setting returns a new instance. A window, totals, {@code decideEvery} and {@code
 * maxDuration} imply {@link #inEventTime}.
 *
 * @param <T> the record
 */
public final class ExperimentStream<T> {
  /** Fills in what a record says. */
  public interface Observer<T> extends Serializable {
    void fill(T record, ExperimentRecord into);
  }

  /**
   * The streams that an experiment gives.
   *
   * @param deadLetters the records that were unusable or late
   */
  public record Output<T>(DataStream<Verdict> verdicts, DataStream<T> deadLetters) {}

  private final ExperimentPlan plan;
  private final Observer<T> observer;
  private String name = "experiment";
  private long seed;
  private boolean inEventTime;
  private boolean undecidedAtEnd;
  private long progressEvery;
  private long idHorizon;
  private long expireAfter;
  private SprtFunction.@Nullable Identifier<T> id;

  private ExperimentStream(ExperimentPlan plan, Observer<T> observer) {
    this.plan = plan;
    this.observer = observer;
    inEventTime = plan.needsTime();
  }

  /**
   * Checks the experiment as a whole.
   *
   * @throws IllegalArgumentException if one of its settings lacks another that it needs
   */
  public static <T> ExperimentStream<T> of(Experiment experiment, Observer<T> observer) {
    return new ExperimentStream<>(ExperimentMonitor.planOf(experiment), observer);
  }

  private ExperimentStream<T> with(Consumer<ExperimentStream<T>> change) {
    ExperimentStream<T> copy = new ExperimentStream<>(plan, observer);
    copy.name = name;
    copy.seed = seed;
    copy.inEventTime = inEventTime;
    copy.undecidedAtEnd = undecidedAtEnd;
    copy.progressEvery = progressEvery;
    copy.idHorizon = idHorizon;
    copy.expireAfter = expireAfter;
    copy.id = id;
    change.accept(copy);
    return copy;
  }

  /** Names the monitor in verdicts and metrics. The default is {@code experiment}. */
  public ExperimentStream<T> name(String name) {
    return with(stream -> stream.name = requireNonNull(name, "name"));
  }

  /** As {@link SprtFunction#seed}. */
  public ExperimentStream<T> seed(long seed) {
    return with(stream -> stream.seed = seed);
  }

  /** As {@link SprtFunction#inEventTime}. Only then does an experiment end {@code inconclusive}. */
  public ExperimentStream<T> inEventTime() {
    return with(stream -> stream.inEventTime = true);
  }

  /** As {@link SprtFunction#undecidedAtEnd}. */
  public ExperimentStream<T> undecidedAtEnd() {
    return with(stream -> stream.undecidedAtEnd = true);
  }

  /** As {@link SprtFunction#progressEvery}. */
  public ExperimentStream<T> progressEvery(Duration interval) {
    return inEventTime().with(stream -> stream.progressEvery = millis("progress-every", interval));
  }

  /**
   * Drops a record whose id has come within {@code horizon}: for its unit, or without units for its
   * key. It implies {@link #inEventTime}.
   */
  public ExperimentStream<T> distinct(SprtFunction.Identifier<T> id, Duration horizon) {
    return inEventTime()
        .with(
            stream -> {
              stream.id = id;
              stream.idHorizon = millis("horizon", horizon);
            });
  }

  /**
   * Forgets an experiment that has ended, once it has had no exposure for this long. It implies
   * {@link #inEventTime}.
   */
  public ExperimentStream<T> expireAfter(Duration idle) {
    return inEventTime().with(stream -> stream.expireAfter = millis("expiry", idle));
  }

  private static long millis(String name, Duration duration) {
    return Checks.atLeast(name + " in milliseconds", 1, duration.toMillis());
  }

  /** Adds the operators. Their uids begin with {@code uid}, which savepoints depend on. */
  public Output<T> apply(DataStream<T> records, String uid) {
    // The state's name is fixed, so that a monitor can be renamed.
    ExperimentMonitor monitor =
        new ExperimentMonitor(name, "", plan, "", inEventTime, progressEvery);
    List<String> metrics = plan.metrics().stream().map(MetricPlan::name).toList();
    Observer<T> filler = observer;
    SprtFunction.Identifier<T> ids = id;
    return ExperimentOperators.add(
        records,
        uid,
        new EngineSettings(
            List.of(),
            List.of(monitor),
            false,
            seed,
            inEventTime,
            idHorizon,
            expireAfter,
            undecidedAtEnd,
            null),
        (T record, ExperimentValidator validator) -> {
          ExperimentRecord said = new ExperimentRecord(metrics);
          filler.fill(record, said);
          return new ExperimentOperators.Said(
              said.key,
              ids == null ? null : ids.of(record),
              validator.read(said.key, said.unit, said.armAndSplit, said.parts));
        });
  }
}
