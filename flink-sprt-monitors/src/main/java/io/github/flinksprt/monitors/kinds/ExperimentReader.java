package io.github.flinksprt.monitors.kinds;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.Experiment;
import io.github.flinksprt.Metric;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.monitors.kinds.Inputs.Role;
import io.github.flinksprt.monitors.yaml.Section;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Reads a monitor with {@code test: experiment}. A setting that nothing has read is refused. */
public final class ExperimentReader {
  static final String NAME = "experiment";

  private static final List<String> SETTINGS =
      List.of(
          "name",
          "test",
          "where",
          "arm",
          "control",
          "split",
          "arms",
          "unit",
          "window",
          "exposure",
          "goals",
          "guardrails",
          "alpha",
          "beta",
          "decide-every",
          "max-duration",
          "overrides",
          "progress-every");

  private static final List<String> OF_A_METRIC =
      List.of(
          "name",
          "value",
          "where",
          "cap",
          "per",
          "quantile",
          "covariate",
          "trials",
          "window",
          "better",
          "mde",
          "margin",
          "lookback");

  private final Section section;
  private final MonitorContext context;
  private final List<Inputs> metrics = new ArrayList<>();

  private ExperimentReader(Section section, MonitorContext context) {
    this.section = section;
    this.context = context;
  }

  public static boolean isFor(Section monitor) {
    return monitor.has("test") && monitor.text("test").equalsIgnoreCase(NAME);
  }

  public static ExperimentConfig read(Section monitor, MonitorContext context) {
    monitor.allowOnly(SETTINGS);
    ExperimentConfig config = monitor.checked(new ExperimentReader(monitor, context)::read);
    monitor.refuseUnread("this experiment monitor");
    return config;
  }

  private ExperimentConfig read() {
    String name = section.text("name");
    require(name.length() <= 200, "name may have at most 200 characters");
    if (section.has("unit") != section.has("window")) {
      throw section.error(
          section.has("unit") ? "unit" : "window",
          "unit and window need each other: a unit's values are summed over the window from its"
              + " exposure.");
    }
    boolean progressByTime = section.has("progress-every") && !section.isNumber("progress-every");
    for (String setting :
        List.of(
            "window",
            "decide-every",
            "max-duration",
            progressByTime ? "progress-every" : "window")) {
      requireTime(section, setting);
    }
    ArmWeights split = ArmWeights.read(section, true);
    String control = section.text("control");
    Experiment experiment =
        split.fixed()
            ? Experiment.of(control, split.weights())
            : Experiment.ofArms(control, split.weights().keySet());
    experiment =
        withLevelsAndTimes(
            withMetrics(
                withOverrides(
                    split.field() == null ? experiment : experiment.movingSplit(),
                    control,
                    split)));
    if (section.has("progress-every") && !progressByTime) {
      experiment = experiment.progressEvery(section.whole("progress-every"));
    }
    Inputs inputs =
        new Inputs(
            Map.of(),
            section.text("arm"),
            section.textOrNull("unit"),
            split.field(),
            condition(section, "where"));
    Condition exposure = condition(section, "exposure");
    // Frozen: stored fingerprints are made of this.
    StringBuilder source =
        new StringBuilder(inputs.signature(context.key(), context.time()))
            .append(Inputs.part(exposure.signature()));
    metrics.forEach(metric -> source.append(Inputs.part(metric.signature(List.of(), null))));
    return new ExperimentConfig(
        new ExperimentMonitor(
            name,
            name,
            ExperimentMonitor.planOf(experiment),
            source.toString(),
            context.timed(),
            progressByTime ? section.duration("progress-every", 0, 1) : 0),
        experiment,
        inputs,
        exposure,
        List.copyOf(metrics));
  }

  private void requireTime(Section block, String setting) {
    if (block.has(setting) && !context.timed()) {
      throw context.needsTime(block, setting, setting + " needs time at the top of the config.");
    }
  }

  private static Condition condition(Section block, String name) {
    return block.has(name) ? Condition.read(block.block(name)) : Condition.ALWAYS;
  }

  private static Duration duration(Section block, String name) {
    return Duration.ofMillis(block.duration(name, 0, 1));
  }

  private Experiment withLevelsAndTimes(Experiment base) {
    Experiment experiment = section.has("alpha") ? base.alpha(section.number("alpha")) : base;
    // Without goals there is no no-gain, so beta stays unread and is refused.
    experiment =
        section.has("beta") && section.has("goals")
            ? experiment.beta(section.number("beta"))
            : experiment;
    experiment =
        section.has("window") ? experiment.window(duration(section, "window")) : experiment;
    experiment =
        section.has("decide-every")
            ? experiment.decideEvery(duration(section, "decide-every"))
            : experiment;
    return section.has("max-duration")
        ? experiment.maxDuration(duration(section, "max-duration"))
        : experiment;
  }

  /** What an override leaves out is the monitor's. */
  private Experiment withOverrides(Experiment base, String control, ArmWeights split) {
    if (!section.has("overrides")) {
      return base;
    }
    Experiment experiment = base;
    Section overrides = section.block("overrides");
    for (String key : overrides.names()) {
      Section own = overrides.block(key);
      own.allowOnly(List.of("control", "split"));
      if (own.has("split") ? own.block("split").has("field") : !split.fixed()) {
        throw own.error("split", "An override needs a fixed split, such as {A: 1, B: 1}.");
      }
      Experiment before = experiment;
      experiment =
          own.checked(
              () ->
                  before.override(
                      key,
                      own.has("control") ? own.text("control") : control,
                      (own.has("split") ? ArmWeights.read(own, false) : split).weights()));
    }
    return experiment;
  }

  private Experiment withMetrics(Experiment base) {
    Experiment experiment = base;
    for (String role : List.of("goals", "guardrails")) {
      for (Section metric : section.has(role) ? section.blocks(role) : List.<Section>of()) {
        Experiment before = experiment;
        experiment =
            metric.checked(
                () ->
                    role.equals("goals")
                        ? before.goal(metric(metric))
                        : before.guardrail(metric(metric)));
      }
    }
    return experiment;
  }

  private Metric metric(Section block) {
    block.allowOnly(OF_A_METRIC);
    requireTime(block, "trials");
    Map<Role, Inputs.Source> numbers = new EnumMap<>(Role.class);
    Metric metric = Metric.of(block.text("name"));
    numbers.put(Role.VALUE, ValueKind.value(block, context));
    metric =
        ValueKind.reads(block, "covariate", Role.COVARIATE, numbers) ? metric.covariate() : metric;
    metric = ValueKind.reads(block, "per", Role.PER, numbers) ? metric.per() : metric;
    metric = ValueKind.reads(block, "trials", Role.TRIALS, numbers) ? metric.trials() : metric;
    metrics.add(new Inputs(numbers, null, null, null, condition(block, "where")));
    metric = block.has("cap") ? metric.cap(block.number("cap")) : metric;
    metric = block.has("quantile") ? metric.quantile(block.number("quantile")) : metric;
    metric = block.has("window") ? metric.window(duration(block, "window")) : metric;
    metric = block.has("lookback") ? metric.lookback(duration(block, "lookback")) : metric;
    metric =
        block.option("better", "higher", "lower").equals("lower") ? metric.lowerIsBetter() : metric;
    metric = block.has("mde") ? metric.mde(block.number("mde")) : metric;
    if (!block.isBlock("margin")) {
      return block.has("margin") ? metric.margin(block.number("margin")) : metric;
    }
    Section margin = block.block("margin");
    margin.allowOnly(List.of("absolute"));
    return metric.absoluteMargin(margin.number("absolute"));
  }
}
