package io.github.flinksprt.job.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.flinksprt.job.io.Lines;
import io.github.flinksprt.monitors.fields.Field;
import io.github.flinksprt.monitors.fields.Fields;
import io.github.flinksprt.monitors.fields.UnusableException;
import io.github.flinksprt.monitors.text.Text;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;

/**
 * Reads the rows of a CSV file under its {@link CsvHeader}. Blank rows and repeats of the header
 * are passed over.
 */
public final class CsvReader implements RecordReader {
  /** A quote that stays open for more lines than this is taken for a stray one. */
  private static final int MOST_LINES = 1000;

  private final Lines lines;
  private final List<Field> wanted;
  private final CsvHeader header;
  private final List<String> cells = new ArrayList<>();
  private String text = "";
  private long line;
  private boolean complete;

  public CsvReader(Lines lines, Fields fields, String file) throws IOException {
    this.lines = lines;
    this.wanted = fields.all();
    this.header = CsvHeader.find(lines, wanted, file);
    wanted.forEach(field -> field.setText(""));
    if (header.delimiter() == ';') {
      fields.suspectDecimalComma();
    }
  }

  @Override
  public boolean next() throws IOException {
    for (String first = lines.next(); first != null; first = lines.next()) {
      text = first;
      line = lines.number();
      CsvSplitter.Outcome outcome = CsvSplitter.split(text, header.delimiter(), cells);
      complete =
          outcome == CsvSplitter.Outcome.COMPLETE
              || (outcome == CsvSplitter.Outcome.INSIDE_QUOTES && joinFollowingLines());
      if (!complete || (width() > 0 && !cells.equals(header.names()))) {
        return true;
      }
    }
    return false;
  }

  /**
   * Extends the record to where its quote closes, if that gives a whole row; else leaves all as it
   * was.
   */
  private boolean joinFollowingLines() throws IOException {
    Deque<String> taken = new ArrayDeque<>();
    StringBuilder joined = new StringBuilder(text);
    CsvSplitter.Outcome outcome = CsvSplitter.Outcome.INSIDE_QUOTES;
    while (outcome == CsvSplitter.Outcome.INSIDE_QUOTES
        && taken.size() < MOST_LINES
        && joined.length() <= Lines.LIMIT) {
      String next = lines.next();
      if (next == null) {
        break;
      }
      taken.push(next);
      joined.append('\n').append(next);
      if (next.indexOf('"') >= 0) {
        outcome = CsvSplitter.split(joined.toString(), header.delimiter(), cells);
      }
    }
    if (outcome == CsvSplitter.Outcome.COMPLETE && cells.size() == header.names().size()) {
      text = joined.toString();
      return true;
    }
    taken.forEach(lines::giveBack);
    return false;
  }

  /** The cells up to the last that is not empty. */
  private int width() {
    int width = cells.size();
    while (width > 0 && Text.trim(cells.get(width - 1)).isEmpty()) {
      width--;
    }
    return width;
  }

  @Override
  public void load() throws UnusableException {
    if (text.length() > Lines.LIMIT) {
      throw JsonDecoder.tooLarge();
    }
    if (!complete) {
      throw new UnusableException(
          "a quoted cell is not closed, or has text after its closing quote");
    }
    if (width() > header.names().size()) {
      throw new UnusableException(
          "the row has "
              + width()
              + " cells and the header "
              + header.names().size()
              + "; a cell that holds the delimiter needs quotes");
    }
    for (int i = 0; i < wanted.size(); i++) {
      int column = header.columns().get(i);
      wanted.get(i).setText(column < cells.size() ? cells.get(column) : "");
    }
  }

  @Override
  public long line() {
    return line;
  }

  @Override
  public byte[] content() {
    return text.getBytes(UTF_8);
  }

  @Override
  public Collection<String> fieldNames() {
    return header.names();
  }
}
