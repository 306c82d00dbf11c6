package io.github.flinksprt.job.file;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.formats.file.InputFile;
import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.monitors.text.Text;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/**
 * Reads a run's files one after another, sorts or shuffles them if need be, and shows its progress.
 */
final class InputFiles {
  private final List<InputFile> files;
  private final @Nullable Comparator<BoundRecord> order;
  private final FileOrder asWritten;
  private final Terminal terminal;
  private long count;
  private long lastShown = System.nanoTime();

  InputFiles(List<InputFile> files, Config config, boolean shuffled, Terminal terminal) {
    this.files = files;
    order =
        shuffled
            ? new Shuffle(config)
            : config.layout().time() != null ? RecordSorter.BY_TIME : null;
    asWritten = new FileOrder(config.layout());
    this.terminal = terminal;
  }

  void into(Collector<BoundRecord> out) throws IOException {
    if (order == null) {
      readAll(
          record -> {
            asWritten.add(record);
            out.collect(record);
          });
      return;
    }
    if (terminal.interactive()
        && !(order instanceof Shuffle)
        && files.stream().anyMatch(InputFile::isStandardInput)) {
      terminal.say(
          "The config has time, so nothing is tested until standard input ends. Without time, rows"
              + " are tested as they come.");
    }
    try (RecordSorter sorter = new RecordSorter(order)) {
      readAll(sorter::add);
      String total = " of " + Text.count(count);
      count = 0;
      sorter.drain(
          record -> {
            progress("Tested ", total);
            out.collect(record);
          });
    }
  }

  private void readAll(InputFile.RecordSink sink) throws IOException {
    for (int i = 0; i < files.size(); i++) {
      files
          .get(i)
          .read(
              i,
              record -> {
                progress("Read ", "");
                sink.accept(record);
              });
    }
  }

  private void progress(String verb, String total) {
    if (++count % 8192 != 0
        || System.nanoTime() - lastShown
            < (terminal.interactive() ? 250_000_000L : 10_000_000_000L)) {
      return;
    }
    lastShown = System.nanoTime();
    String line = verb + Text.count(count) + total + " records so far.";
    if (terminal.interactive()) {
      terminal.status(line);
    } else {
      terminal.say(line);
    }
  }

  /** By monitor, a warning if the order in which it took the rows misleads it. */
  Map<String, String> orderWarnings() {
    return asWritten.warnings();
  }

  /** A sentence for each field that no record of any file has. */
  List<String> absentFields() {
    return files.get(0).absent.keySet().stream()
        .filter(path -> files.stream().allMatch(file -> file.absent.containsKey(path)))
        .flatMap(
            path ->
                files.stream()
                    .map(file -> requireNonNull(file.absent.get(path)))
                    .filter(sentence -> !sentence.isEmpty())
                    .limit(1))
        .toList();
  }
}
