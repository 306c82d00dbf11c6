package io.github.flinksprt.job.file;

import io.github.flinksprt.flink.internal.engine.BoundRecord;
import io.github.flinksprt.flink.internal.engine.EventTime;
import io.github.flinksprt.job.decode.CsvHeader;
import io.github.flinksprt.job.decode.CsvReader;
import io.github.flinksprt.job.decode.JsonLinesReader;
import io.github.flinksprt.job.decode.RecordReader;
import io.github.flinksprt.job.io.Lines;
import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.monitors.RecordLayout;
import io.github.flinksprt.monitors.bind.RecordBinder;
import io.github.flinksprt.monitors.fields.Field;
import io.github.flinksprt.monitors.fields.Fields;
import io.github.flinksprt.monitors.fields.UnusableException;
import io.github.flinksprt.monitors.text.Failure;
import io.github.flinksprt.monitors.text.Text;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Decodes and binds the records of one input file, or of standard input. */
public final class InputFile {
  /** The kinds of file. */
  public enum Kind {
    CSV,
    TSV,
    JSONL
  }

  /** Takes records. */
  interface RecordSink {
    void accept(BoundRecord record) throws IOException;
  }

  final String name;

  private final @Nullable Kind kind;
  private final RecordLayout layout;
  private final Terminal terminal;

  /** Fields that this file has in no record, each with a sentence that says so. */
  final Map<String, String> absent = new LinkedHashMap<>();

  /** {@code -} is standard input. Without a kind, the name and the first line decide. */
  InputFile(String name, @Nullable Kind kind, RecordLayout layout, Terminal terminal) {
    this.name = name;
    this.kind = kind;
    this.layout = layout;
    this.terminal = terminal;
  }

  boolean isStandardInput() {
    return name.equals("-");
  }

  private String label() {
    return isStandardInput() ? "Standard input" : name;
  }

  private Lines open() throws IOException {
    String encoding = layout.format().encoding();
    // A channel's stream fails on a named pipe when it is asked what is available.
    return new Lines(
        isStandardInput() ? terminal.in() : new FileInputStream(name),
        label(),
        encoding == null ? null : Charset.forName(encoding));
  }

  private RecordReader records(Lines lines, Fields fields) throws IOException {
    String first = lines.next();
    while (first != null && Text.trim(first).isEmpty()) {
      first = lines.next();
    }
    if (first == null) {
      // An empty part of an export has no header, and no records either.
      return new JsonLinesReader(lines, fields);
    }
    lines.giveBack(first);
    boolean json =
        kind != null
            ? kind == Kind.JSONL
            : Text.trim(first).startsWith("{") || name.matches("(?i).*\\.(jsonl?|ndjson)(\\.gz)?");
    if (kind != Kind.CSV && Text.trim(first).matches("(?s)\\[\\s*(\\{.*)?|\\{")) {
      throw Failure.usage(
          label()
              + " is one JSON document, not JSON Lines. Write one object per line, for example"
              + " with: jq -c '.[]'");
    }
    return json ? new JsonLinesReader(lines, fields) : new CsvReader(lines, fields, label());
  }

  /** Reads the whole file, as the input of that number. */
  void read(int number, RecordSink sink) throws IOException {
    RecordBinder binder = RecordBinder.forFile(layout);
    try (Lines lines = open()) {
      RecordReader records = records(lines, binder.fields());
      while (records.next()) {
        sink.accept(bind(number, records, binder));
      }
      if (lines.firstLegacyLine() > 0) {
        terminal.say(
            label()
                + ", line "
                + lines.firstLegacyLine()
                + " is not UTF-8, and was read as Windows-1252. If names look wrong, set 'format:"
                + " {encoding: NAME}' in the config.");
      }
      for (Field field : binder.fields().all()) {
        if (!field.everPresent()) {
          absent.put(
              field.path,
              records.fieldNames().isEmpty()
                  ? ""
                  : "No record has the field "
                      + CsvHeader.describeMissing(field.path, records.fieldNames())
                          .replace(" It has ", " Records have "));
        }
      }
    } catch (EOFException | ZipException e) {
      throw Failure.usage(label() + " is a damaged or incomplete gzip file.");
    }
  }

  private BoundRecord bind(int number, RecordReader records, RecordBinder binder)
      throws IOException {
    try {
      records.load();
    } catch (UnusableException e) {
      return binder.broken(number, records.line(), records.content(), e);
    }
    while (true) {
      try {
        return binder.bind(
            number, records.line(), records.content(), EventTime.NONE, Long.MAX_VALUE);
      } catch (UnusableException e) {
        if (!lookAhead(binder.fields())) {
          throw Failure.usage(label() + ", line " + records.line() + ": " + e.reason() + ".");
        }
      }
    }
  }

  /** Reads the file a second time until a value shows how it writes numbers or dates. */
  private boolean lookAhead(Fields fields) throws IOException {
    if (isStandardInput() || !Files.isRegularFile(Path.of(name))) {
      return false;
    }
    Fields ahead = RecordBinder.forFile(layout).fields();
    try (Lines lines = open()) {
      RecordReader records = records(lines, ahead);
      while (records.next()) {
        try {
          records.load();
        } catch (UnusableException e) {
          continue;
        }
        ahead.study();
        if (fields.adopt(ahead)) {
          return true;
        }
      }
    }
    return false;
  }
}
