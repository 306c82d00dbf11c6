package io.github.flinksprt.job;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.Observation;
import io.github.flinksprt.flink.Decision;
import io.github.flinksprt.flink.Recovered;
import io.github.flinksprt.formats.file.InputFile;
import io.github.flinksprt.internal.UnitParts;
import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.job.file.FileJob;
import io.github.flinksprt.job.file.RepeatedUnits;
import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.job.pipeline.InProcess;
import io.github.flinksprt.job.pipeline.RunListener;
import io.github.flinksprt.job.pipeline.Summary;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.assumptions.Assumption;
import io.github.flinksprt.monitors.kinds.ExperimentConfig;
import io.github.flinksprt.monitors.text.Failure;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Collects a sample of each monitor's observations from files, and says which assumptions it
 * breaks.
 */
final class DataCheck implements RunListener {
  /** So many bytes of standard input are kept, to be read again. */
  private static final int HEAD = 16 << 20;

  /** For all monitors and keys together. */
  private static final int MOST_OBSERVATIONS = 2_000_000;

  private final Map<String, Samples> samples = new HashMap<>();
  private final Map<String, List<MetricCheck>> metrics = new HashMap<>();

  /** By monitor, the warnings that do not come from its samples. */
  private final Map<String, List<String>> ofFiles = new HashMap<>();

  /** By experiment, what a run would count. */
  private final Map<String, String> counts = new HashMap<>();

  private DataCheck(Config config) {
    int share =
        MOST_OBSERVATIONS
            / (config.monitors().size()
                + config.experiments().stream().mapToInt(whole -> whole.metrics().size()).sum());
    config.monitors().forEach(monitor -> samples.put(monitor.name(), new Samples(share)));
    for (ExperimentConfig experiment : config.experiments()) {
      metrics.put(
          experiment.name(),
          IntStream.range(0, experiment.metrics().size())
              .mapToObj(metric -> new MetricCheck(experiment.plan(), metric, new Samples(share)))
              .toList());
    }
  }

  /**
   * Reads the files through the job's own stages, with tests that never stop, and emits nothing.
   */
  static DataCheck of(
      Config config, List<String> inputs, InputFile.@Nullable Kind kind, Terminal terminal)
      throws Exception {
    DataCheck check = new DataCheck(config);
    byte[] head = inputs.contains("-") ? terminal.in().readNBytes(HEAD) : new byte[0];
    Terminal noEvents =
        new Terminal(
            new SequenceInputStream(new ByteArrayInputStream(head), terminal.in()),
            OutputStream.nullOutputStream(),
            terminal.err(),
            terminal.interactive());
    Config endless =
        config.withMonitors(
            config.monitors().stream().map(MonitorConfig::forSampling).toList(),
            config.experiments());
    try (InProcess<RunListener> listener = new InProcess<>(check)) {
      Summary summary =
          new FileJob(endless, new FileJob.Endpoints(inputs, kind, false, null, null), noEvents)
              .sample(listener);
      config
          .monitors()
          .forEach(monitor -> check.warn(monitor.name(), summary.inputWarning(monitor.name())));
      for (ExperimentConfig experiment : config.experiments()) {
        check.counts.put(experiment.name(), summary.of(experiment.name()));
        check.ofFiles.put(experiment.name(), new ArrayList<>(summary.dataWarnings(experiment)));
      }
    }
    for (MonitorConfig monitor : endless.monitors()) {
      if (RepeatedUnits.concerns(monitor)) {
        Config alone = endless.withMonitors(List.of(monitor), List.of());
        check.warn(
            monitor.name(), repeatedUnit(alone, new RepeatedUnits(monitor), inputs, kind, head));
      }
    }
    for (ExperimentConfig experiment : config.experiments()) {
      if (!experiment.plan().hasTotals()) {
        Config alone = config.withMonitors(List.of(), List.of(experiment));
        check.warn(
            experiment.name(),
            repeatedUnit(alone, new RepeatedUnits(experiment), inputs, kind, head));
      }
    }
    return check;
  }

  private void warn(String monitor, Optional<String> warning) {
    warning.ifPresent(
        text -> ofFiles.computeIfAbsent(monitor, any -> new ArrayList<>()).add("WARNING: " + text));
  }

  /** For a config of one monitor. */
  private static Optional<String> repeatedUnit(
      Config config,
      RepeatedUnits units,
      List<String> inputs,
      InputFile.@Nullable Kind kind,
      byte[] head)
      throws IOException {
    for (String name : inputs) {
      Supplier<InputFile> file =
          () ->
              new InputFile(
                  name,
                  new InputFile.Run(
                      kind, config.layout(), true, new ByteArrayInputStream(head), notice -> {}));
      try {
        if (file.get().isRegular() || file.get().isStandardInput()) {
          List<String> names = file.get().fieldNames();
          file.get()
              .survey(
                  names.stream()
                      .filter(field -> Collections.frequency(names, field) == 1)
                      .limit(RepeatedUnits.MOST_FIELDS)
                      .toList(),
                  units);
        }
      } catch (Failure e) {
        if (name.equals("-") && head.length == HEAD) {
          // It is the head that ends in mid-file.
          continue;
        }
        return units
            .warning()
            .or(
                () ->
                    Optional.of(
                        "its other fields could not all be searched for a unit that repeats. "
                            + e.getMessage()));
      }
    }
    return units.warning();
  }

  @Override
  public synchronized void observed(
      String monitor, String key, long time, Observation observation, long seed) {
    requireNonNull(samples.get(monitor)).add(key, observation, time);
  }

  @Override
  public synchronized void reached(String monitor, String key, long time, UnitParts parts) {
    requireNonNull(metrics.get(monitor)).forEach(metric -> metric.add(key, parts, time));
  }

  @Override
  public void recovered(Recovered end) {}

  @Override
  public void decided(Decision decision) {}

  /** A warning for each assumption that the data breaks, or one line that there is none. */
  synchronized List<String> findings(MonitorConfig monitor) {
    Samples all = requireNonNull(samples.get(monitor.name()));
    if (all.isEmpty()) {
      return List.of("WARNING: the data gives this monitor no observation.");
    }
    List<Assumption> assumptions = monitor.kind().assumptions(monitor.levels());
    List<String> warnings = new ArrayList<>(ofFiles.getOrDefault(monitor.name(), List.of()));
    if (assumptions.isEmpty() && warnings.isEmpty()) {
      return List.of("It has no assumption that the data can check.");
    }
    all.violations(assumptions).forEach(text -> warnings.add("WARNING: " + text));
    return warnings.isEmpty() ? List.of(nothingFound(all.canJudge(assumptions))) : warnings;
  }

  /** What a run would count and warn of, and then the same for each metric. */
  synchronized List<String> findings(ExperimentConfig experiment) {
    List<MetricCheck> all = requireNonNull(metrics.get(experiment.name()));
    List<String> lines = new ArrayList<>(ofFiles.getOrDefault(experiment.name(), List.of()));
    all.forEach(metric -> metric.warnings().forEach(text -> lines.add("WARNING: " + text)));
    if (lines.isEmpty()) {
      lines.add(nothingFound(all.stream().allMatch(MetricCheck::isJudged)));
    }
    lines.add(0, "A run on the data counts " + counts.get(experiment.name()) + ".");
    return lines;
  }

  private static String nothingFound(boolean judged) {
    return judged
        ? "The data shows nothing against its assumptions."
        : "The data cannot show whether its assumptions hold: a key needs about 50 observations.";
  }
}
