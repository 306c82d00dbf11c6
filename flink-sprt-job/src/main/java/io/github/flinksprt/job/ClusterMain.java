package io.github.flinksprt.job;

import io.github.flinksprt.job.io.Terminal;
import org.apache.flink.util.ExceptionUtils;
import picocli.CommandLine;

/**
 * The job jar's entry, for {@code flink run} and application mode, where a program must not exit
 * the JVM.
 */
public final class ClusterMain {
  private ClusterMain() {}

  public static void main(String[] args) throws Exception {
    Terminal terminal = new Terminal(System.in, System.out, System.err, false);
    CommandLine line = Commands.commandLine(new Commands(terminal, true), terminal);
    try {
      new CommandLine.RunLast().execute(line.parseArgs(args));
    } catch (CommandLine.ExecutionException e) {
      // Flink recognises its own exceptions, and shows the message of any other.
      ExceptionUtils.rethrowException(e.getCause() == null ? e : e.getCause());
    }
  }
}
