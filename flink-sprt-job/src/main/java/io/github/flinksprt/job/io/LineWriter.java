package io.github.flinksprt.job.io;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.monitors.text.Failure;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Writes JSON Lines from several threads. A file is opened at the first line, or at the end of a
 * run that went well, so a run that cannot start leaves an earlier result in place.
 */
public final class LineWriter implements Closeable {
  private final @Nullable Path file;
  private final boolean prompt;
  private @Nullable OutputStream out;

  /**
   * Writes to the file or, without one, to the stream.
   *
   * @param prompt whether someone may be waiting for each line
   */
  public LineWriter(@Nullable Path file, OutputStream otherwise, boolean prompt) {
    this.file = file;
    this.prompt = prompt;
    this.out = file == null ? new BufferedOutputStream(otherwise) : null;
  }

  public synchronized OutputStream open() {
    if (out == null) {
      try {
        out = new BufferedOutputStream(Files.newOutputStream(requireNonNull(file)));
      } catch (IOException e) {
        throw Failure.file("write", String.valueOf(file), e);
      }
    }
    return out;
  }

  public synchronized void write(byte[] line) {
    try {
      open().write(line);
      open().write('\n');
      if (prompt) {
        open().flush();
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private Failure failure(IOException e) {
    return Failure.other(
        "Cannot write to "
            + (file == null ? "standard output" : file)
            + ": "
            + e.getMessage()
            + ".");
  }

  @Override
  public synchronized void close() {
    try {
      if (out != null && file != null) {
        out.close();
      } else if (out != null) {
        out.flush();
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }
}
