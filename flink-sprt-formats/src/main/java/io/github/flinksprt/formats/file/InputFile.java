package io.github.flinksprt.formats.file;

import static java.util.Objects.requireNonNullElse;

import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.formats.RecordReader;
import io.github.flinksprt.formats.csv.CsvReader;
import io.github.flinksprt.formats.io.Lines;
import io.github.flinksprt.formats.json.JsonDocumentReader;
import io.github.flinksprt.formats.json.JsonLinesReader;
import io.github.flinksprt.formats.parquet.ParquetReader;
import io.github.flinksprt.formats.table.TableHeader;
import io.github.flinksprt.formats.xlsx.WorkbookReader;
import io.github.flinksprt.monitors.RecordLayout;
import io.github.flinksprt.monitors.bind.RecordBinder;
import io.github.flinksprt.monitors.bind.Spelling;
import io.github.flinksprt.monitors.fields.Field;
import io.github.flinksprt.monitors.fields.Fields;
import io.github.flinksprt.monitors.fields.UnusableException;
import io.github.flinksprt.monitors.text.Failure;
import io.github.flinksprt.monitors.text.Text;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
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
  public interface RecordSink {
    void accept(BoundRecord record) throws IOException;
  }

  /**
   * What the files of one run share.
   *
   * @param kind null if each file's name and first line are to decide
   * @param several whether there are other files, which may have the columns that one lacks
   */
  public record Run(
      @Nullable Kind kind,
      RecordLayout layout,
      boolean several,
      Spelling spelling,
      Map<String, String> units,
      InputStream standardInput,
      Consumer<String> notices) {
    public Run(
        @Nullable Kind kind,
        RecordLayout layout,
        boolean several,
        InputStream standardInput,
        Consumer<String> notices) {
      this(kind, layout, several, Spelling.ofFiles(), new HashMap<>(), standardInput, notices);
    }
  }

  final String name;

  private final Run run;
  private final RecordLayout layout;

  /** Fields that this file has in no record, each with a sentence that says so. */
  public final Map<String, String> absent = new LinkedHashMap<>();

  /** {@code -} is standard input. */
  public InputFile(String name, Run run) {
    this.name = name;
    this.run = run;
    layout = run.layout;
  }

  public boolean isStandardInput() {
    return name.equals("-");
  }

  private String label() {
    return isStandardInput() ? "Standard input" : name;
  }

  private Lines open() throws IOException {
    String encoding = layout.format().encoding();
    // A channel's stream fails on a named pipe when it is asked what is available.
    return new Lines(
        isStandardInput() ? run.standardInput : new FileInputStream(name),
        label(),
        encoding == null ? null : Charset.forName(encoding));
  }

  /** Whether a table is of no use without that column. */
  private boolean isEssential(String path) {
    return !run.several
        || (layout.key().contains(path) && !layout.joins())
        || path.equals(layout.time());
  }

  /**
   * Reads the file's records into the fields, and shows each to the visitor until that returns
   * false. Returns the names of the file's fields.
   */
  private Collection<String> visit(Fields fields, Visitor visitor) throws IOException {
    String mark = "";
    if (isRegular()) {
      try (InputStream in = Files.newInputStream(Path.of(name))) {
        mark = new String(in.readNBytes(4), StandardCharsets.ISO_8859_1);
      }
    }
    if (mark.equals("PAR1") || mark.equals("PK\3\4")) {
      return visitBinary(mark.equals("PAR1"), fields, visitor);
    }
    try (Lines lines = open()) {
      Collection<String> names = visit(records(lines, fields), visitor);
      if (lines.firstLegacyLine() > 0) {
        fields.notice(
            "line "
                + lines.firstLegacyLine()
                + " is not UTF-8, and was read as Windows-1252. If names look wrong, set 'format:"
                + " {encoding: NAME}' in the config.");
      }
      return names;
    } catch (EOFException | ZipException e) {
      throw Failure.usage(label() + " is a damaged or incomplete gzip file.");
    }
  }

  private interface Visitor {
    boolean visit(RecordReader record) throws IOException;
  }

  private static Collection<String> visit(RecordReader records, Visitor visitor)
      throws IOException {
    boolean more = true;
    while (more) {
      more = records.next() && visitor.visit(records);
    }
    return records.fieldNames();
  }

  private Collection<String> visitBinary(boolean parquet, Fields fields, Visitor visitor)
      throws IOException {
    boolean[] inVisitor = {false};
    try (RecordReader records =
        parquet
            ? new ParquetReader(Path.of(name), fields)
            : new WorkbookReader(Path.of(name), fields, this::isEssential)) {
      return visit(
          records,
          record -> {
            inVisitor[0] = true;
            boolean more = visitor.visit(record);
            inVisitor[0] = false;
            return more;
          });
    } catch (IOException | RuntimeException e) {
      // The libraries report a damaged file with exceptions of any kind.
      if (inVisitor[0] || e instanceof Failure) {
        throw e;
      }
      throw Failure.usage(
          name
              + (parquet
                  ? " cannot be read as Parquet: "
                  : " is a zip archive that cannot be read as an xlsx workbook: ")
              + requireNonNullElse(e.getCause(), e).getMessage());
    }
  }

  private RecordReader records(Lines lines, Fields fields) throws IOException {
    Kind kind = run.kind;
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
    if (kind != Kind.CSV && kind != Kind.TSV && JsonDocumentReader.startsOne(first)) {
      return new JsonDocumentReader(lines, fields);
    }
    return json
        ? new JsonLinesReader(lines, fields)
        : new CsvReader(lines, fields, this::isEssential, label());
  }

  /** Reads the whole file, as the input of that number. */
  public void read(int number, RecordSink sink) throws IOException {
    RecordBinder binder =
        RecordBinder.forFile(
            layout, run.spelling, run.units, notice -> run.notices.accept(label() + ": " + notice));
    binder.fields().mayLookAhead(isRegular());
    Collection<String> names =
        visit(
            binder.fields(),
            record -> {
              sink.accept(bind(number, record, binder));
              return true;
            });
    for (Field field : binder.fields().all()) {
      if (!field.everPresent()) {
        absent.put(
            field.path,
            names.isEmpty()
                ? ""
                : "No record has the field "
                    + TableHeader.describeMissing(field.path, names)
                        .replace(" It has ", " Records have "));
      }
    }
  }

  /** Looks at a record beside fields that no monitor may read. It returns whether to go on. */
  public interface Survey {
    boolean look(BoundRecord record, List<Field> fields);
  }

  /** Whether it can be read more than once. */
  public boolean isRegular() {
    return !isStandardInput() && Files.isRegularFile(Path.of(name));
  }

  /** The names of the fields that the first records have. */
  public List<String> fieldNames() throws IOException {
    int[] left = {RecordReader.SAMPLED};
    return List.copyOf(visit(silentBinder().fields(), record -> --left[0] > 0));
  }

  /** Reads the file with those fields too, as text. */
  public void survey(List<String> names, Survey survey) throws IOException {
    RecordBinder binder = silentBinder();
    List<Field> fields = names.stream().map(binder.fields()::wantText).toList();
    binder.fields().mayLookAhead(isRegular());
    visit(binder.fields(), record -> survey.look(bind(0, record, binder), fields));
  }

  private RecordBinder silentBinder() {
    return RecordBinder.forFile(layout, run.spelling, new HashMap<>(), notice -> {});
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
            number, records.line(), records::content, EventTime.NONE, Long.MAX_VALUE);
      } catch (UnusableException e) {
        if (!lookAhead(binder.fields())) {
          throw Failure.usage(label() + ", line " + records.line() + ": " + e.reason() + ".");
        }
      }
    }
  }

  /**
   * Reads the file a second time until a value shows how it writes numbers or dates, or to its end.
   * Returns whether to try again.
   */
  private boolean lookAhead(Fields fields) throws IOException {
    if (!fields.mayLookAhead()) {
      return false;
    }
    RecordBinder ahead = silentBinder();
    fields.mayLookAhead(false);
    visit(
        ahead.fields(),
        record -> {
          try {
            record.load();
          } catch (UnusableException e) {
            return true;
          }
          ahead.inferFormat();
          fields.mayLookAhead(fields.adopt(ahead.fields()));
          return !fields.mayLookAhead();
        });
    return true;
  }
}
