package io.github.flinksprt.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.monitors.text.Failure;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.Objects;
import java.util.Optional;
import org.apache.flink.util.ExceptionUtils;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The top of the command line, and how a command's failure becomes a message and an exit code. */
@Command(
    name = "flink-sprt",
    description = "Sequential tests on live streams, with the error rate that you ask for.",
    mixinStandardHelpOptions = true,
    versionProvider = Commands.Version.class,
    scope = ScopeType.INHERIT,
    sortOptions = false,
    usageHelpWidth = 100,
    subcommands = {RunCommand.class, CheckCommand.class, SimulateCommand.class, WatchCommand.class},
    footer = {
      "%nExamples:",
      "  flink-sprt check --config monitors.yaml",
      "  flink-sprt simulate --config monitors.yaml --truth 0.25",
      "  flink-sprt run --config monitors.yaml --input export.csv --report report.html",
      "  flink-sprt run --config monitors.yaml          (from Kafka to Kafka)",
      "  flink-sprt watch --config monitors.yaml        (a live page of that job)",
      "%nIn a checkout, bin/flink-sprt also has:",
      "  demo [--watch | --report F] sample data through a real Kafka broker and Flink",
      "  broker [--port 9092]        a local Kafka broker, for trying things",
      "  sql --file script.sql       a Flink SQL script on embedded Flink",
      "%nExit codes: 0 done; 2 bad usage, config or input; 1 any other failure."
    })
public final class Commands {
  final Terminal terminal;
  final boolean onCluster;

  Commands(Terminal terminal, boolean onCluster) {
    this.terminal = terminal;
    this.onCluster = onCluster;
  }

  static CommandLine commandLine(Object command, Terminal terminal) {
    return new CommandLine(command)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setOut(new PrintWriter(new OutputStreamWriter(terminal.out(), UTF_8), true));
  }

  /** Runs a picocli command, and returns its exit code. */
  public static int execute(Object command, Terminal terminal, String... args) {
    return commandLine(command, terminal)
        .setParameterExceptionHandler(
            (e, given) -> {
              terminal.say(
                  e.getMessage()
                      + ". See '"
                      + e.getCommandLine().getCommandSpec().qualifiedName()
                      + " --help'.");
              return 2;
            })
        .setExecutionExceptionHandler((e, line, parsed) -> explain(e, terminal))
        .execute(args);
  }

  private static int explain(Exception e, Terminal terminal) {
    Optional<Failure> known =
        ExceptionUtils.findThrowableSerializedAware(
            e, Failure.class, Commands.class.getClassLoader());
    if (known.isPresent()) {
      terminal.say(String.valueOf(known.get().getMessage()));
      return known.get().exitCode();
    }
    Throwable root = e;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    terminal.say("The run failed: " + root);
    if (Boolean.getBoolean("flinksprt.trace")) {
      e.printStackTrace(terminal.err());
    }
    return 1;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "flink-sprt "
            + Objects.requireNonNullElse(
                Commands.class.getPackage().getImplementationVersion(), "(not packaged)")
      };
    }
  }
}
