package io.github.flinksprt.job.pipeline;

import io.github.flinksprt.engine.spi.Count;
import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.kafka.source.LostRecords;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.kinds.ErrorLevels;
import io.github.flinksprt.monitors.kinds.ExperimentConfig;
import io.github.flinksprt.monitors.text.Text;
import io.github.flinksprt.web.page.Chance;
import io.github.flinksprt.web.report.Report;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobExecutionResult;

/** The counts of a finished run. */
public final class Summary implements Report.Totals {

  private static final Map<Count, String> LABELS = labels();

  /**
   * A few alarms in a short run are far above the promise too, but they are what a monitor is for.
   */
  private static final int FEWEST_FOR_WARNING = 5;

  private final JobExecutionResult result;
  private final List<MonitorConfig> monitors;
  private final List<ExperimentConfig> experiments;

  private final boolean inputEnded;

  /** By monitor, what the reader of the input has found. */
  private final Map<String, String> inputWarnings;

  /** Only if the input has ended has each open run been counted, as {@code UNDECIDED}. */
  public Summary(JobExecutionResult result, Config config, boolean inputEnded) {
    this(result, config, inputEnded, Map.of());
  }

  public Summary(
      JobExecutionResult result,
      Config config,
      boolean inputEnded,
      Map<String, String> inputWarnings) {
    this.inputWarnings = inputWarnings;
    this.inputEnded = inputEnded;
    this.result = result;
    this.monitors = config.monitors();
    this.experiments = config.experiments();
  }

  private static Map<Count, String> labels() {
    Map<Count, String> labels = new LinkedHashMap<>();
    labels.put(Count.OBSERVATIONS, "observations");
    labels.put(Count.EXPOSURES, "exposures");
    for (Count type :
        List.of(
            Count.VERDICT,
            Count.REJECT,
            Count.ALARM,
            Count.RECOVERED,
            Count.FUTILITY,
            Count.INCONCLUSIVE,
            Count.UNDECIDED,
            Count.PROGRESS)) {
      labels.put(type, type.name());
    }
    labels.put(Count.HELD_BACK, "alarms held back by quiet");
    labels.put(Count.MISSING, "missing");
    labels.put(Count.DEAD_LETTERS, "unusable");
    labels.put(Count.LATE, "late");
    labels.put(Count.REPEATED, "repeated");
    labels.put(Count.AFTER_DECISION, "after the decision");
    labels.put(Count.UNIT_REPEATS, "from units already counted");
    labels.put(Count.ARM_CONFLICTS, "with a unit in a second arm");
    labels.put(Count.UNEXPOSED, "from units with no arm");
    labels.put(Count.JOINED, "outcomes joined to a window");
    labels.put(Count.OUTSIDE_WINDOWS, "outcomes outside every window");
    labels.put(Count.OVER_LIMIT, "from units in too many experiments");
    labels.put(Count.CUT_SHORT, "windows cut short by the end of the input, and not tested");
    labels.put(Count.BELOW_ZERO, "windows that summed to less than 0, and count as 0");
    labels.put(Count.OPEN_PERIODS, "periods still open at the end of the input");
    labels.put(Count.PERIODS_SKIPPED, "periods skipped");
    labels.put(Count.EXPIRED, "expired");
    labels.put(Count.SOLVER_FALLBACKS, "solver fallbacks");
    return labels;
  }

  private long total(String accumulator) {
    return result.getAllAccumulatorResults().get(accumulator) instanceof Long count ? count : 0;
  }

  public long deadLetters() {
    return total(DeadLetterSplitter.DEAD_LETTERS)
        + total(MonitorsFunction.LATE)
        + total(Pipeline.REFUSED_BY_JOIN);
  }

  @Override
  public boolean inputEnded() {
    return inputEnded;
  }

  public boolean observedAnything() {
    return experiments.stream()
            .anyMatch(experiment -> total(Count.EXPOSURES.accumulator(experiment.name())) > 0)
        || monitors.stream()
            .anyMatch(
                monitor ->
                    total(Count.OBSERVATIONS.accumulator(monitor.name()))
                            + total(Count.CUT_SHORT.accumulator(monitor.name()))
                            + total(Count.OPEN_PERIODS.accumulator(monitor.name()))
                        > 0);
  }

  @Override
  public String headline() {
    return "Read "
        + Text.count(total(DeadLetterSplitter.RECORDS))
        + " records; "
        + Text.count(deadLetters())
        + " dead letters."
        + (total(LostRecords.GAPS) == 0
            ? ""
            : " WARNING: the input had "
                + Text.count(total(LostRecords.GAPS))
                + " gaps, in which "
                + (total(LostRecords.RECORDS) == 0
                    ? "an unknown number of"
                    : "at least " + Text.count(total(LostRecords.RECORDS)))
                + " records were lost unread.");
  }

  /** The counts of one monitor that are not zero. */
  @Override
  public String of(String monitor) {
    StringJoiner parts = new StringJoiner(", ");
    LABELS.forEach(
        (count, label) -> {
          long total = total(count.accumulator(monitor));
          if (total > 0 || count == Count.OBSERVATIONS) {
            parts.add(Text.count(total) + " " + label);
          }
        });
    return parts.toString();
  }

  @Override
  public List<String> warnings(MonitorConfig monitor) {
    return warnings(
        monitor.name(),
        accumulated(ArmTails.accumulator(monitor.name()), ArmTails.class)
            .flatMap(ArmTails::warning),
        alarmWarning(monitor));
  }

  @Override
  public List<String> warnings(ExperimentConfig experiment) {
    return Stream.concat(
            dataWarnings(experiment).stream(),
            accumulated(EmptyGuardrails.accumulator(experiment.name()), EmptyGuardrails.class)
                .flatMap(EmptyGuardrails::warning)
                .map(text -> "WARNING: " + text)
                .stream())
        .toList();
  }

  /** Those that do not depend on when its verdicts came. */
  public List<String> dataWarnings(ExperimentConfig experiment) {
    String name = experiment.name();
    boolean exposed = total(Count.EXPOSURES.accumulator(name)) > 0;
    boolean outside = total(Count.OUTSIDE_WINDOWS.accumulator(name)) > 0;
    return warnings(
        name,
        Optional.of("it has outcomes, but no exposure. Check its key, arm and exposure.")
            .filter(any -> outside && !exposed),
        Optional.of(
                "no outcome falls in any unit's window, so every metric is 0 in every arm. Check"
                    + " that exposures and outcomes name their units alike, that outcomes meet"
                    + " each 'where', and the windows.")
            .filter(any -> exposed && total(Count.JOINED.accumulator(name)) == 0)
            .filter(any -> outside || (inputEnded && experiment.plan().joins())));
  }

  /** Those that any monitor may have, and then two of its own. */
  private List<String> warnings(String name, Optional<String> first, Optional<String> second) {
    Optional<String> refusals = refusalWarning(name);
    Optional<ArmLosses> losses = losses(name);
    return Stream.of(
            inputWarning(name),
            refusals,
            losses.flatMap(ArmLosses::uneven),
            losses.filter(any -> refusals.isEmpty()).flatMap(ArmLosses::unplaced),
            first,
            second)
        .flatMap(Optional::stream)
        .map(text -> "WARNING: " + text)
        .toList();
  }

  /** What the reader of the input has found against this monitor. */
  public Optional<String> inputWarning(String monitor) {
    return Optional.ofNullable(inputWarnings.get(monitor));
  }

  private <T> Optional<T> accumulated(String name, Class<T> type) {
    return Optional.ofNullable(result.getAllAccumulatorResults().get(name)).map(type::cast);
  }

  private Optional<ArmLosses> losses(String monitor) {
    Optional<ArmLosses> all =
        accumulated(MonitorHealth.losses(monitor, MonitorHealth.Stage.INTAKE), ArmLosses.class)
            .map(ArmLosses::clone);
    for (MonitorHealth.Stage later : List.of(MonitorHealth.Stage.JOIN, MonitorHealth.Stage.KEY)) {
      all.ifPresent(
          sum ->
              accumulated(MonitorHealth.losses(monitor, later), ArmLosses.class)
                  .ifPresent(sum::addRefusalsOf));
    }
    return all;
  }

  private Optional<String> refusalWarning(String monitor) {
    long records = total(MonitorHealth.records(monitor, MonitorHealth.Stage.INTAKE));
    if (records == 0) {
      return Optional.of(
              "no record matches this monitor and has a value. Check its where and the names of its"
                  + " fields.")
          .filter(any -> total(DeadLetterSplitter.RECORDS) > 0);
    }
    Refusals all = new Refusals();
    all.add(MonitorHealth.UNEXPOSED, total(Count.UNEXPOSED.accumulator(monitor)));
    for (MonitorHealth.Stage stage : MonitorHealth.Stage.values()) {
      accumulated(MonitorHealth.refusals(monitor, stage), Refusals.class).ifPresent(all::merge);
    }
    return all.warning(records);
  }

  /**
   * If the monitor has raised ten times the false alarms that it promises. A storm, in which many
   * keys alarm together, counts as one.
   */
  private Optional<String> alarmWarning(MonitorConfig monitor) {

    long alarms = total(Count.ALARM.accumulator(monitor.name()));
    double promised = promised(monitor);
    long apart =
        monitor.monitor().timed()
                && result.getAllAccumulatorResults().get(AlarmTimes.NAME)
                    instanceof AlarmTimes times
            ? alarms - times.repeatsInStorms(monitor.name())
            : alarms;
    if (!(apart >= FEWEST_FOR_WARNING && (double) apart >= 10 * promised)) {
      return Optional.empty();
    }
    return Optional.of(
        Text.count(alarms)
            + " alarms are "
            + Text.count(Math.round((double) alarms / promised))
            + " times the "
            + Text.threeDigits(promised)
            + " that false-alarm-every promises on healthy data. Unless the data has changed that"
            + " often, it does not suit this monitor: run check --input to see why.");
  }

  /** The false alarms that the monitor allows itself on what it has watched. */
  private double promised(MonitorConfig monitor) {
    ErrorLevels levels = monitor.levels();
    long seconds = total(Count.WATCHED_SECONDS.accumulator(monitor.name()));
    return levels.falseAlarmMillis() > 0 && seconds > 0
        ? 1000.0 * (double) seconds / (double) levels.falseAlarmMillis()
        : (double) total(Count.OBSERVATIONS.accumulator(monitor.name())) / levels.falseAlarmEvery();
  }

  @Override
  public String chance(MonitorConfig monitor) {
    long alarms = total(Count.ALARM.accumulator(monitor.name()));
    if (alarms > 0 && promised(monitor) > 0) {
      return Chance.ofAlarms(alarms, promised(monitor));
    }
    long rejections = total(Count.REJECT.accumulator(monitor.name()));
    long others =
        Stream.of(Count.FUTILITY, Count.INCONCLUSIVE, Count.UNDECIDED)
            .mapToLong(type -> total(type.accumulator(monitor.name())))
            .sum();
    return rejections > 0 && inputEnded
        ? Chance.ofRejections(monitor, rejections, rejections + others)
        : "";
  }

  @Override
  public String toString() {
    StringBuilder text = new StringBuilder(headline());
    monitors.forEach(
        monitor -> text.append(lines(monitor.name(), chance(monitor), warnings(monitor))));
    experiments.forEach(
        experiment -> text.append(lines(experiment.name(), "", warnings(experiment))));
    return text.toString();
  }

  private String lines(String monitor, String chance, List<String> warnings) {
    return "\n  "
        + monitor
        + ": "
        + of(monitor)
        + Stream.concat(Stream.of(chance), warnings.stream())
            .filter(text -> !text.isEmpty())
            .map(text -> "\n    " + text)
            .collect(Collectors.joining());
  }
}
