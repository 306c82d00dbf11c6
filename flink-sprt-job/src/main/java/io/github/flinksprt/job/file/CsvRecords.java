package io.github.flinksprt.job.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.flinksprt.job.io.Lines;
import io.github.flinksprt.job.io.Text;
import io.github.flinksprt.job.record.Field;
import io.github.flinksprt.job.record.Fields;
import io.github.flinksprt.job.record.Unusable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;

/** The rows under a {@link Header}. Blank rows and repeats of the header are passed over. */
final class CsvRecords implements Records {
  /** A quote that stays open for more lines than this is taken for a stray one. */
  private static final int MOST_LINES = 1000;

  private final Lines lines;
  private final List<Field> wanted;
  private final Header header;
  private final List<String> cells = new ArrayList<>();
  private String text = "";
  private long line;
  private boolean complete;

  CsvRecords(Lines lines, Fields fields, String file) throws IOException {
    this.lines = lines;
    this.wanted = fields.all();
    this.header = Header.find(lines, wanted, file);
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
      Cells.Outcome outcome = Cells.split(text, header.delimiter(), cells);
      complete =
          outcome == Cells.Outcome.COMPLETE
              || (outcome == Cells.Outcome.INSIDE_QUOTES && joinFollowingLines());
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
    Cells.Outcome outcome = Cells.Outcome.INSIDE_QUOTES;
    while (outcome == Cells.Outcome.INSIDE_QUOTES
        && taken.size() < MOST_LINES
        && joined.length() <= Lines.LIMIT) {
      String next = lines.next();
      if (next == null) {
        break;
      }
      taken.push(next);
      joined.append('\n').append(next);
      if (next.indexOf('"') >= 0) {
        outcome = Cells.split(joined.toString(), header.delimiter(), cells);
      }
    }
    if (outcome == Cells.Outcome.COMPLETE && cells.size() == header.names().size()) {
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
  public void load() throws Unusable {
    if (text.length() > Lines.LIMIT) {
      throw Fields.tooLarge();
    }
    if (!complete) {
      throw new Unusable("a quoted cell is not closed, or has text after its closing quote");
    }
    if (width() > header.names().size()) {
      throw new Unusable(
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
