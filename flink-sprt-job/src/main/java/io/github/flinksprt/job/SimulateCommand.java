package io.github.flinksprt.job;

import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.job.simulate.Baselines;
import io.github.flinksprt.job.simulate.Simulation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command {@code simulate}. */
@Command(
    name = "simulate",
    description = "Gives sample sizes and error rates before any data is spent.",
    footer = {
      "%nExamples:",
      "  flink-sprt simulate --config monitors.yaml --truth 0.25 --truth 1",
      "  flink-sprt simulate --config experiment.yaml --baseline buys=0.1 --units-per-day 5000"
    })
final class SimulateCommand extends ConfigCommand {
  @Option(
      names = "--truth",
      paramLabel = "X",
      order = 1,
      description = "A further true value of the parameter, lift or shift. May be repeated.")
  private List<Double> truths = new ArrayList<>();

  @Option(
      names = "--baseline",
      paramLabel = "[METRIC=]X",
      order = 2,
      description =
          "The control's conversion rate, for ab and experiment; the healthy rate, for anomaly with"
              + " per. With METRIC=, the control's level of one goal or guardrail. May be"
              + " repeated.")
  private List<String> baselines = new ArrayList<>();

  @Option(
      names = "--units-per-day",
      paramLabel = "N",
      order = 3,
      description =
          "An experiment's new units a day, in all arms. Default: enough to decide well within"
              + " max-duration.")
  private @Nullable Double unitsPerDay;

  @Option(
      names = "--runs",
      paramLabel = "N",
      order = 4,
      description = "Runs per row. Default: 10,000, or fewer for long tests.")
  private @Nullable Integer runs;

  @Option(
      names = "--horizon",
      paramLabel = "N",
      order = 5,
      description = "Where a run that has not decided is cut off.")
  private @Nullable Long horizon;

  @Option(names = "--json", order = 6, description = "Print JSON instead of tables.")
  private boolean json;

  @Override
  void run(Config config, Terminal terminal) throws IOException {
    demand(runs == null || (runs >= 2 && runs <= 10_000_000), "--runs must be from 2 to 10000000.");
    demand(horizon == null || horizon >= 1, "--horizon must be at least 1.");
    demand(
        unitsPerDay == null || (unitsPerDay >= 1 && unitsPerDay <= 1e12),
        "--units-per-day must be from 1 to 1e12.");
    demand(
        unitsPerDay == null || !config.experiments().isEmpty(),
        "--units-per-day is for monitors with 'test: experiment', and the config has none.");
    demand(truths.stream().allMatch(Double::isFinite), "--truth must be a finite number.");
    new Simulation(
            config,
            new Simulation.Request(
                truths, runs, horizon, Baselines.parse(baselines, config), unitsPerDay, json),
            terminal)
        .run();
  }
}
