package io.github.flinksprt.job;

import io.github.flinksprt.engine.spi.CompiledMonitor;
import io.github.flinksprt.engine.spi.Periods;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.ExperimentPlan;
import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.job.simulate.OptimalSaving;
import io.github.flinksprt.job.simulate.PowerLeft;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.RecordLayout;
import io.github.flinksprt.monitors.kinds.ExperimentConfig;
import io.github.flinksprt.monitors.kinds.Inputs;
import io.github.flinksprt.monitors.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** The command {@code check}. */
@Command(
    name = "check",
    description =
        "Validates a config, and says what each monitor tests and guarantees. With --input it also"
            + " holds the data against their assumptions.",
    footer = {
      "%nExample:",
      "  flink-sprt check --config monitors.yaml",
      "  flink-sprt check --config monitors.yaml --input export.csv"
    })
final class CheckCommand extends ConfigCommand {
  @Mixin private final InputOptions input = new InputOptions();

  @Override
  void run(Config config, Terminal terminal) throws Exception {
    demand(input.files.isEmpty() || !top.onCluster, "--input needs the standalone jar.");

    input.check();
    DataCheck data =
        input.files.isEmpty() ? null : DataCheck.of(config, input.files, input.format, terminal);
    RecordLayout layout = config.layout();
    List<String> lines = new ArrayList<>();
    lines.add(configFile + " is valid.");
    lines.add(
        (layout.key().isEmpty()
                ? "All records share one test"
                : "One test per " + String.join(" and ", layout.key()))
            + ", in order of "
            + (layout.time() == null ? "arrival" : layout.time())
            + "."
            + (layout.id() == null ? "" : " A repeated " + layout.id() + " counts once."));
    if (config.expireAfter() > 0) {
      lines.add(
          "A key that is idle for "
              + Checks.duration(config.expireAfter())
              + " is forgotten; if it returns, it is tested anew with an alpha of its own.");
    }
    if (config.kafka() != null) {
      lines.add("Without --input, it runs " + config.kafka() + ".");
    }
    for (MonitorConfig monitor : config.monitors()) {
      lines.add("");
      lines.add(monitor.name());
      lines.add(reads(monitor).indent(2).stripTrailing());
      lines.add(monitor.test().describe().indent(2).stripTrailing());
      OptimalSaving.of(monitor).ifPresent(sentence -> lines.add("  " + sentence));
      PowerLeft.of(monitor).ifPresent(sentence -> lines.add("  " + sentence));
      if (data != null) {
        data.findings(monitor).forEach(finding -> lines.add("  " + finding));
      }
    }
    for (ExperimentConfig experiment : config.experiments()) {
      lines.add("");
      lines.add(experiment.name());
      reads(experiment).forEach(sentence -> lines.add("  " + sentence));
      lines.add(experiment.experiment().describe().indent(2).stripTrailing());
      if (data != null) {
        data.findings(experiment).forEach(finding -> lines.add("  " + finding));
      }
    }
    terminal.print(Text.printable(String.join("\n", lines)) + "\n");
  }

  private static List<String> reads(ExperimentConfig experiment) {
    Inputs inputs = experiment.inputs();
    ExperimentPlan plan = experiment.plan();
    List<String> lines = new ArrayList<>();
    String exposure =
        experiment.exposure().clauses().isEmpty() ? "" : " where " + experiment.exposure();
    lines.add(
        "Reads "
            + String.join(", ", fieldsAndWhere(inputs))
            + (inputs.unit() == null
                ? ". Each record" + exposure + " is one unit."
                : ". A unit is exposed by its first record with a key and an arm"
                    + exposure
                    + ". Its outcomes need only "
                    + inputs.unit()
                    + ", and count in each experiment that it is in."));
    for (int i = 0; i < plan.metrics().size(); i++) {
      lines.add(
          "For "
              + plan.metrics().get(i).name()
              + " it reads "
              + String.join(", ", fieldsAndWhere(experiment.metrics().get(i)))
              + ".");
    }
    if (plan.arms().fixed()) {
      lines.add("The split is " + shares(plan.arms()) + ".");
    }
    new TreeMap<>(plan.overrides())
        .forEach(
            (key, arms) ->
                lines.add(
                    "For key "
                        + Text.quote(key)
                        + " the control is "
                        + arms.control()
                        + ", and the split is "
                        + shares(arms)
                        + "."));
    return lines;
  }

  private static String shares(ExperimentPlan.Arms arms) {
    return arms.shares().entrySet().stream()
        .map(arm -> arm.getKey() + " " + Text.threeDigits(100 * arm.getValue()) + "%")
        .collect(Collectors.joining(", "));
  }

  private static List<String> fieldsAndWhere(Inputs inputs) {
    List<String> parts = fields(inputs);
    if (inputs.unit() != null) {
      parts.add("the unit in " + inputs.unit());
    }
    if (!inputs.where().clauses().isEmpty()) {
      parts.add("where " + inputs.where());
    }
    return parts;
  }

  /** The numbers, the arm and the split. */
  private static List<String> fields(Inputs inputs) {
    List<String> parts = new ArrayList<>();
    inputs
        .numbers()
        .forEach(
            (role, source) -> {
              String from =
                  source.field() != null
                      ? source.field()
                      : source.when() != null
                          ? "1 if " + source.when() + ", else 0"
                          : role == Inputs.Role.VALUE
                              ? "each record"
                              : Checks.show(source.constant());
              parts.add(
                  switch (role) {
                    case VALUE -> from;
                    case EXPECTED -> "less " + from;
                    case H0 -> "the forecast " + from;
                    case H1 -> "the rival forecast " + from;
                    case SD -> "the sd " + from;
                    case COVARIATE -> "the covariate " + from;
                    case PER -> "per " + from;
                    case TRIALS -> "of " + from + " trials";
                  });
            });
    if (inputs.arm() != null) {
      parts.add("the arm in " + inputs.arm());
    }
    if (inputs.split() != null) {
      parts.add("the split in " + inputs.split());
    }
    return parts;
  }

  private static String reads(MonitorConfig monitor) {
    Inputs inputs = monitor.inputs();
    List<String> parts = fields(inputs);
    if (inputs.unit() != null) {
      long window = monitor.monitor().window();
      parts.add(
          "once per "
              + inputs.unit()
              + (window > 0
                  ? ", summed over " + Checks.duration(window) + " from its first record"
                  : ", by its first record"));
    }
    if (!inputs.where().clauses().isEmpty()) {
      parts.add("where " + inputs.where());
    }
    Periods periods = monitor.monitor().periods();
    return "Reads "
        + String.join(", ", parts)
        + "."
        + (periods == null
            ? ""
            : " One observation is the "
                + periods.aggregateName()
                + (monitor.monitor().watchesRate() ? " of each" : "")
                + " over "
                + Checks.duration(periods.length())
                + (CompiledMonitor.of(monitor.monitor()).emptyIsZero()
                    ? ", which is 0 for an empty period."
                    : "; an empty period is skipped."));
  }
}
