package io.github.flinksprt.monitors;

import io.github.flinksprt.engine.spi.Named;
import io.github.flinksprt.monitors.fields.ParseOptions;
import io.github.flinksprt.monitors.kinds.ExperimentConfig;
import io.github.flinksprt.monitors.kinds.ExperimentReader;
import io.github.flinksprt.monitors.kinds.MonitorContext;
import io.github.flinksprt.monitors.text.Text;
import io.github.flinksprt.monitors.yaml.Section;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which fields of a record mean what, and how their values are written. */
public record RecordLayout(
    List<String> key,
    @Nullable String time,
    @Nullable String id,
    ParseOptions format,
    List<MonitorConfig> monitors,
    List<ExperimentConfig> experiments)
    implements Serializable {
  /** The monitors and then the experiments, which is the order of a row's readings. */
  public List<Named> all() {
    return Stream.<Named>concat(
            monitors.stream().map(MonitorConfig::monitor),
            experiments.stream().map(ExperimentConfig::monitor))
        .toList();
  }

  /** Whether any experiment joins its records by unit. Its outcomes need no key. */
  public boolean joins() {
    return experiments.stream().anyMatch(experiment -> experiment.plan().joins());
  }

  /** By monitor, a sentence for each setting that is valid, but probably not what was meant. */
  public Map<String, List<String>> doubts() {
    Map<String, List<String>> doubts = new LinkedHashMap<>();
    monitors.forEach(monitor -> doubts.put(monitor.name(), monitor.doubts()));
    experiments.forEach(experiment -> doubts.put(experiment.name(), experiment.doubts()));
    return doubts;
  }

  private static void claim(String name, Set<String> names, Section monitor) {
    if (!names.add(name)) {
      throw monitor.error(
          "name", "Two monitors are named " + Text.quote(name) + ". Give each its own name.");
    }
  }

  /** Reads {@code key}, {@code time}, {@code id}, {@code format} and {@code monitors}. */
  public static RecordLayout read(Section config) {
    List<String> key = config.has("key") ? config.texts("key") : List.of();
    String time = config.textOrNull("time");
    String id = config.textOrNull("id");
    ParseOptions format =
        config.has("format") ? ParseOptions.read(config.block("format")) : ParseOptions.DEFAULT;
    MonitorContext context = MonitorContext.of(key, time, format.zone(), "");
    List<MonitorConfig> monitors = new ArrayList<>();
    List<ExperimentConfig> experiments = new ArrayList<>();
    Set<String> names = new HashSet<>();
    for (Section section : config.blocks("monitors")) {
      if (ExperimentReader.isFor(section)) {
        experiments.add(ExperimentReader.read(section, context));
        claim(section.text("name"), names, section);
        continue;
      }
      for (MonitorConfig monitor : MonitorReader.read(section, context)) {
        monitor.checkExpiry(config);
        claim(monitor.name(), names, section);
        monitors.add(monitor);
      }
    }
    return new RecordLayout(key, time, id, format, monitors, experiments);
  }
}
