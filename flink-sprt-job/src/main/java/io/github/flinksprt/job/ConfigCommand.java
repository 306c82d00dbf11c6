package io.github.flinksprt.job;

import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.job.config.ConfigReader;
import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.monitors.text.Failure;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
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
    run(ConfigReader.read(configFile), top.terminal);
    return 0;
  }

  static void demandReadable(List<String> inputs) {
    demand(Collections.frequency(inputs, "-") <= 1, "--input can name standard input only once.");
    for (String input : inputs) {
      if (!input.equals("-")) {
        Path file = Path.of(input);
        demand(Files.exists(file), "Cannot read " + input + ": no such file.");
        demand(
            !Files.isDirectory(file),
            "Cannot read " + input + ": it is a folder. Name the files in it.");
        demand(Files.isReadable(file), "Cannot read " + input + ": permission denied.");
      }
    }
  }

  static void demand(boolean condition, String otherwise) {
    if (!condition) {
      throw Failure.usage(otherwise);
    }
  }
}
