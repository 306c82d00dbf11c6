package io.github.flinksprt.monitors.text;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** An end of the run whose message says all that the user needs, so no stack trace is shown. */
public final class Failure extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int exitCode;

  private Failure(String message, int exitCode) {
    super(message);
    this.exitCode = exitCode;
  }

  /** Bad usage, config or input. */
  public static Failure usage(String message) {
    return new Failure(message, 2);
  }

  /** Anything else. */
  public static Failure other(String message) {
    return new Failure(message, 1);
  }

  /** A file that the user named cannot be opened. */
  public static Failure file(String action, Object file, IOException cause) {
    String why =
        cause instanceof NoSuchFileException
            ? "no such file or folder"
            : cause instanceof AccessDeniedException
                ? "permission denied"
                : cause instanceof FileSystemException system
                    ? system.getReason()
                    : cause.getMessage();
    return usage("Cannot " + action + " " + file + ": " + why + ".");
  }

  public int exitCode() {
    return exitCode;
  }
}
