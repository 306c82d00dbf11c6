package io.github.flinksprt.job;

import io.github.flinksprt.job.io.Terminal;

/** The standalone jar's entry: everything runs in this process. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    System.exit(run(Terminal.system(), args));
  }

  /** Runs a command, and returns its exit code. */
  public static int run(Terminal terminal, String... args) {
    return Commands.execute(new Commands(terminal, false), terminal, args);
  }
}
