package io.github.flinksprt.job;

import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.job.file.FileJob;
import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.job.kafka.EmbeddedRun;
import io.github.flinksprt.job.kafka.KafkaJob;
import io.github.flinksprt.job.kafka.Replay;
import io.github.flinksprt.job.metrics.PrometheusEndpoint;
import io.github.flinksprt.job.metrics.RunMetrics;
import io.github.flinksprt.job.pipeline.FlinkOptions;
import io.github.flinksprt.job.pipeline.InProcess;
import io.github.flinksprt.job.pipeline.RunListener;
import io.github.flinksprt.job.pipeline.Summary;
import io.github.flinksprt.web.report.Report;
import io.github.flinksprt.web.server.WebServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The command {@code run}. */
@Command(
    name = "run",
    description = "Runs the monitors on files, or without --input from Kafka to Kafka.",
    footer = {
      "%nExamples:",
      "  flink-sprt run --config monitors.yaml --input export.csv --report report.html",
      "  tail -f app.jsonl | flink-sprt run --config without-time.yaml --input -",
      "  flink-sprt run --config monitors.yaml --bounded --output replay.jsonl"
    })
final class RunCommand extends ConfigCommand {
  @Mixin private final InputOptions input = new InputOptions();

  @Option(
      names = "--output",
      paramLabel = "FILE",
      order = 3,
      description =
          "Where the events of files, or of --bounded, go. Default: standard output, or the topic.")
  private @Nullable Path output;

  @Option(
      names = "--dead-letters",
      paramLabel = "FILE",
      order = 4,
      description = "Where the unusable records of files, or of --bounded with --output, go.")
  private @Nullable Path deadLetters;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      order = 5,
      description = "Write a page of decisions and charts. The input must end.")
  private @Nullable Path report;

  @Option(
      names = "--parallelism",
      paramLabel = "N",
      order = 6,
      description = "Parallel tasks. Default: 1, or the cluster's.")
  private @Nullable Integer parallelism;

  @Option(
      names = "--bounded",
      order = 7,
      description = "From Kafka: stop at the offsets found at the start.")
  private boolean bounded;

  @Option(
      names = "--checkpoints",
      paramLabel = "FOLDER",
      order = 8,
      description = "From Kafka: where state is kept. Default: flink-sprt-checkpoints.")
  private @Nullable Path checkpoints;

  @Option(
      names = "--metrics",
      paramLabel = "[HOST:]PORT",
      order = 9,
      description = "From Kafka: serve Prometheus metrics, by default on 127.0.0.1.")
  private @Nullable String metrics;

  @Option(
      names = "--shuffle",
      order = 10,
      description =
          "For a finished experiment in files without times: take the rows in a seeded random"
              + " order.")
  private boolean shuffle;

  @Override
  void run(Config config, Terminal terminal) throws Exception {
    checkOptions();
    if (top.onCluster) {
      new KafkaJob(config, bounded).submit(parallelism, terminal);
    } else if (report == null) {
      runHere(config, terminal, null);
    } else {
      try (Report page = new Report(config.layout());
          InProcess<RunListener> listener = new InProcess<>(RunListener.of(page))) {
        page.write(report, runHere(config, terminal, listener));
        terminal.say("Wrote " + report + ".");
      }
    }
  }

  private Summary runHere(
      Config config, Terminal terminal, @Nullable InProcess<RunListener> listener)
      throws Exception {
    int tasks = parallelism == null ? 1 : parallelism;
    if (input.files.isEmpty() && output != null) {
      return Replay.run(config, output, deadLetters, tasks, listener, terminal);
    }
    if (input.files.isEmpty()) {
      return runFromKafka(new KafkaJob(config, bounded), tasks, terminal, listener);
    }
    return new FileJob(
            config,
            new FileJob.Endpoints(input.files, input.format, shuffle, output, deadLetters),
            terminal)
        .run(tasks, listener);
  }

  private Summary runFromKafka(
      KafkaJob job, int tasks, Terminal terminal, @Nullable InProcess<RunListener> listener)
      throws Exception {
    try (RunMetrics measured = new RunMetrics();
        WebServer server = metrics == null ? null : PrometheusEndpoint.start(metrics, measured)) {
      if (server != null) {
        terminal.say("Metrics are at " + server.address() + "metrics");
      }
      return new EmbeddedRun(
              job,
              checkpoints == null ? Path.of("flink-sprt-checkpoints") : checkpoints,
              tasks,
              measured,
              terminal)
          .run(listener);
    }
  }

  private void checkOptions() throws IOException {
    demand(
        metrics == null || (!top.onCluster && input.files.isEmpty() && output == null),
        "--metrics is for the standalone jar's run from Kafka to Kafka. A cluster has Flink's own"
            + " Prometheus reporter.");
    demand(
        parallelism == null || (parallelism >= 1 && parallelism <= FlinkOptions.MAX_PARALLELISM),
        "--parallelism must be from 1 to " + FlinkOptions.MAX_PARALLELISM + ".");
    demand(
        !top.onCluster
            || (input.files.isEmpty() && report == null && checkpoints == null && output == null),
        "On a cluster the job runs from Kafka to Kafka. --input, --output, --report and"
            + " --checkpoints need the standalone jar.");
    if (input.files.isEmpty()) {
      demand(!shuffle, "--shuffle needs --input.");
      demand(
          output == null || bounded,
          "--output needs --input or --bounded. A live job writes to the topic that the config"
              + " names.");
      demand(
          deadLetters == null || output != null,
          "--dead-letters needs --input, or --bounded with --output.");
      demand(
          checkpoints == null || output == null,
          "--checkpoints has no effect with --output: a replay into a file is made in one go.");
      demand(
          report == null || bounded,
          "--report needs input that ends. Add --bounded, or give --input.");
    } else {
      demand(
          !bounded && checkpoints == null,
          "--bounded and --checkpoints are for Kafka. Remove them, or remove --input.");
    }
    input.check();
    checkFiles();
  }

  /** Before any work is done, and so that no output overwrites an input or another output. */
  private void checkFiles() throws IOException {
    List<Path> taken = new ArrayList<>(List.of(configFile));
    for (String file : input.files) {
      if (!file.equals("-")) {
        claim(Path.of(file), taken);
      }
    }
    for (Path file : Stream.of(output, deadLetters, report).filter(Objects::nonNull).toList()) {
      Path folder = file.toAbsolutePath().getParent();
      demand(
          folder != null && Files.isDirectory(folder) && !Files.isDirectory(file),
          "Cannot write " + file + ": it must be a file in a folder that exists.");
      claim(file, taken);
    }
  }

  private static void claim(Path file, List<Path> taken) throws IOException {
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      // Devices and pipes, such as /dev/null, may be shared.
      return;
    }
    for (Path other : taken) {
      boolean same =
          (Files.exists(file) && Files.exists(other))
              ? Files.isSameFile(file, other)
              : file.toAbsolutePath().normalize().equals(other.toAbsolutePath().normalize());
      demand(!same, file + " is named twice. Each input and output must be a file of its own.");
    }
    taken.add(file);
  }
}
