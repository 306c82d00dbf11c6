package io.github.flinksprt.job;

import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.job.config.ConfigReader;
import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.monitors.text.Failure;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

/** A command that works on a config. */
abstract class ConfigCommand implements Callable<Integer> {
  @ParentCommand Commands top;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      required = true,
      order = 0,
      description = "The YAML file of monitors.")
  Path configFile;

  abstract void run(Config config, Terminal terminal) throws Exception;

  @Override
  public final Integer call() throws Exception {
    Config config = ConfigReader.read(configFile);
    config
        .layout()
        .doubts()
        .forEach(
            (monitor, doubts) ->
                doubts.forEach(
                    doubt -> top.terminal.say("WARNING: in monitor " + monitor + ", " + doubt)));
    run(config, top.terminal);
    return 0;
  }

  static void demand(boolean condition, String otherwise) {
    if (!condition) {
      throw Failure.usage(otherwise);
    }
  }
}
