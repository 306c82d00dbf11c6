package io.github.flinksprt.job.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.flinksprt.flink.internal.engine.BoundRecord;
import io.github.flinksprt.flink.internal.engine.EventTime;
import io.github.flinksprt.job.config.ConfigReader;
import io.github.flinksprt.job.io.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** What one file gives to a monitor, a line for each record, and the notices. */
record FileReading(List<String> rows, String notices) {
  static FileReading of(Path file, String config) throws IOException {
    ByteArrayOutputStream messages = new ByteArrayOutputStream();
    List<String> rows = new ArrayList<>();
    Terminal terminal = new Terminal(null, null, new PrintStream(messages, true, UTF_8), false);
    new InputFile(
            file.toString(),
            new InputFile.Run(null, ConfigReader.parse("c", config).layout(), false, terminal))
        .read(0, record -> rows.add(show(record)));
    return new FileReading(rows, messages.toString(UTF_8));
  }

  private static String show(BoundRecord record) {
    if (record.problem != null) {
      return "line " + record.row.offset + ": " + record.problem;
    }
    return record.row.usable() == 0
        ? "missing"
        : (record.row.time == EventTime.NONE
                ? ""
                : Instant.ofEpochMilli(record.row.time) + " " + record.key + " ")
            + record.row.readings[0].observation().value();
  }
}
