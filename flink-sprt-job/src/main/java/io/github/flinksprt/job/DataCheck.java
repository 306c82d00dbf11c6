package io.github.flinksprt.job;

import io.github.flinksprt.Observation;
import io.github.flinksprt.flink.Decision;
import io.github.flinksprt.flink.Recovered;
import io.github.flinksprt.formats.file.InputFile;
import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.job.file.FileJob;
import io.github.flinksprt.job.file.RepeatedUnits;
import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.job.pipeline.InProcess;
import io.github.flinksprt.job.pipeline.RunListener;
import io.github.flinksprt.job.pipeline.Summary;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.assumptions.Assumption;
import io.github.flinksprt.monitors.assumptions.Sample;
import io.github.flinksprt.monitors.text.Failure;
import io.github.flinksprt.monitors.text.Text;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Collects a sample of each monitor's observations from files, and says which assumptions it
 * breaks.
 */
final class DataCheck implements RunListener {
  private static final int MOST_KEYS = 200;

  /** So many bytes of standard input are kept, to be read again. */
  private static final int HEAD = 16 << 20;

  /** For all monitors and keys together. */
  private static final int MOST_OBSERVATIONS = 2_000_000;

  private final Map<String, Map<String, Sample>> samples = new HashMap<>();
  private final int share;
  private final Map<String, Integer> taken = new HashMap<>();

  /** By monitor, the warnings that come from the files as they are written. */
  private final Map<String, List<String>> ofFiles = new HashMap<>();

  private DataCheck(Config config) {
    share = MOST_OBSERVATIONS / config.monitors().size();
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
        config.withMonitors(config.monitors().stream().map(MonitorConfig::forSampling).toList());
    try (InProcess<RunListener> listener = new InProcess<>(check)) {
      Summary summary =
          new FileJob(endless, new FileJob.Endpoints(inputs, kind, false, null, null), noEvents)
              .sample(listener);
      config
          .monitors()
          .forEach(monitor -> check.warn(monitor, summary.inputWarning(monitor.name())));
    }
    for (MonitorConfig monitor : endless.monitors()) {
      if (RepeatedUnits.concerns(monitor)) {
        check.warn(
            monitor, repeatedUnit(endless.withMonitors(List.of(monitor)), inputs, kind, head));
      }
    }
    return check;
  }

  private void warn(MonitorConfig monitor, Optional<String> warning) {
    warning.ifPresent(
        text ->
            ofFiles
                .computeIfAbsent(monitor.name(), any -> new ArrayList<>())
                .add("WARNING: " + text));
  }

  /** For a config of one monitor. */
  private static Optional<String> repeatedUnit(
      Config config, List<String> inputs, InputFile.@Nullable Kind kind, byte[] head)
      throws IOException {
    RepeatedUnits units = new RepeatedUnits(config.monitors().get(0));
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
    Map<String, Sample> byKey = samples.computeIfAbsent(monitor, any -> new LinkedHashMap<>());
    if (byKey.size() < MOST_KEYS) {
      byKey.computeIfAbsent(key, any -> new Sample(key, new ArrayList<>()));
    }
    Sample sample = byKey.get(key);
    if (sample != null
        && sample.size() < Sample.MOST
        && taken.merge(monitor, 1, Integer::sum) <= share) {
      sample.observations().add(observation.copy().time(time));
    }
  }

  @Override
  public void recovered(Recovered end) {}

  @Override
  public void decided(Decision decision) {}

  /** A warning for each assumption that the data breaks, or one line that there is none. */
  synchronized List<String> findings(MonitorConfig monitor) {
    Collection<Sample> all = samples.getOrDefault(monitor.name(), Map.of()).values();
    if (all.isEmpty()) {
      return List.of("WARNING: the data gives this monitor no observation.");
    }
    List<Assumption> assumptions = monitor.kind().assumptions(monitor.levels());
    List<String> warnings = new ArrayList<>(ofFiles.getOrDefault(monitor.name(), List.of()));
    if (assumptions.isEmpty() && warnings.isEmpty()) {
      return List.of("It has no assumption that the data can check.");
    }
    boolean judged = false;
    for (Assumption assumption : assumptions) {
      List<Sample> enough =
          all.stream().filter(sample -> sample.size() >= assumption.fewest()).toList();
      judged |= !enough.isEmpty();
      List<String> violations = new ArrayList<>();
      for (Sample sample : enough) {
        String violation = assumption.violation(sample);
        if (violation != null) {
          violations.add("For key " + Text.quote(sample.key()) + ", " + violation + ". ");
        }
      }
      if (!violations.isEmpty()) {
        warnings.add(
            "WARNING: "
                + assumption.fault()
                + ", on "
                + violations.size()
                + " of "
                + enough.size()
                + " keys. "
                + violations.get(0)
                + assumption.remedy());
      }
    }
    return !warnings.isEmpty()
        ? warnings
        : List.of(
            judged
                ? "The data shows nothing against its assumptions."
                : "The data cannot show whether its assumptions hold: a key needs about 50"
                    + " observations.");
  }
}
