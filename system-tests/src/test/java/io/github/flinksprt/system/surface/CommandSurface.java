package io.github.flinksprt.system.surface;

import io.github.flinksprt.examples.Tools;
import io.github.flinksprt.job.Commands;
import java.lang.reflect.Constructor;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The commands and flags in picocli's model of the jars and of the checkout's tools. */
final class CommandSurface {
  private CommandSurface() {}

  static List<String> lines() throws ReflectiveOperationException {
    List<String> lines = new ArrayList<>();
    for (Class<?> top : List.of(Commands.class, Tools.class)) {
      add(new CommandLine(blank(top)).getCommandSpec(), lines);
    }
    return lines;
  }

  /** Nothing is run, so it needs no terminal. */
  private static Object blank(Class<?> command) throws ReflectiveOperationException {
    Constructor<?> constructor = command.getDeclaredConstructors()[0];
    constructor.setAccessible(true);
    return constructor.newInstance(
        Stream.of(constructor.getParameterTypes())
            .map(type -> type == boolean.class ? Boolean.FALSE : null)
            .toArray());
  }

  private static void add(CommandSpec command, List<String> lines) {
    lines.add(command.qualifiedName());
    for (OptionSpec option : command.options()) {
      for (String name : option.names()) {
        String flag = command.qualifiedName() + " " + name;
        String takes = flag + " takes " + option.arity();
        lines.add(takes + (option.required() ? ", required" : ""));
        if (option.isMultiValue()) {
          lines.add(takes + ", repeatable");
        }
        if (option.completionCandidates() != null) {
          option
              .completionCandidates()
              .forEach(word -> lines.add(flag + " = " + word.toLowerCase(Locale.ROOT)));
        }
      }
    }
    command.subcommands().values().forEach(sub -> add(sub.getCommandSpec(), lines));
  }
}
