package io.github.flinksprt.job.decode;

import io.github.flinksprt.job.io.Lines;
import io.github.flinksprt.monitors.fields.Field;
import io.github.flinksprt.monitors.fields.Fields;
import io.github.flinksprt.monitors.text.Failure;
import io.github.flinksprt.monitors.text.Text;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;

/** Finds the header of a CSV file, and that of each further table in it. */
final class CsvTables {
  private final Lines lines;
  private final Fields fields;
  private final List<Field> wanted;
  private final String file;

  char delimiter;
  TableHeader header;

  /** The line of the header, if it is a later table's. */
  long headerLine;

  /**
   * The first header is the first line that, under one of the usual delimiters, names the most
   * wanted fields.
   */
  CsvTables(Lines lines, Fields fields, Predicate<String> essential, String file)
      throws IOException {
    this.lines = lines;
    this.fields = fields;
    this.file = file;
    wanted = fields.all();
    TableHeader best = null;
    Deque<String> below = new ArrayDeque<>();
    while (lines.number() < TableHeader.DEEPEST && (best == null || !best.isWhole())) {
      String line = lines.next();
      if (line == null) {
        break;
      }
      below.push(line);
      for (char candidate : new char[] {CsvSplitter.NO_DELIMITER, ',', ';', '\t', '|'}) {
        List<String> cells = new ArrayList<>();
        TableHeader row =
            new TableHeader(
                CsvSplitter.split(line, candidate, cells) == CsvSplitter.Outcome.COMPLETE
                    ? cells
                    : List.of(),
                wanted);
        if ((best == null || !best.isWhole()) && row.beats(best)) {
          best = row;
          delimiter = candidate;
          below.clear();
        }
      }
    }
    if (best == null) {
      throw Failure.usage(file + " is empty.");
    }
    below.forEach(lines::giveBack);
    header = best;
    header.adopt(essential, file, fields);
    if (delimiter == ';') {
      fields.suspectDecimalComma();
    }
  }

  /**
   * Tells whether a row is a header, and if so reads the rows below under it. A header names two
   * wanted fields. Or it has no number where one is due, nor anywhere else, and it names one, or
   * follows a break, or starts rows of another width.
   */
  boolean startsTable(List<String> cells, boolean afterBreak) throws IOException {
    boolean hasName = header.found() == 0;
    for (int i = 0; i < wanted.size(); i++) {
      String cell = wanted.get(i).isParsed() ? header.cell(i, cells) : "";
      if (looksLikeNumber(cell) && !header.names.contains(cell)) {
        return false;
      }
      hasName |= isName(Text.trim(cell));
    }
    TableHeader row = new TableHeader(cells, wanted);
    if (row.names.equals(header.names)) {
      return true;
    }
    boolean isWords =
        cells.stream().noneMatch(CsvTables::looksLikeNumber)
            && (hasName || cells.size() != header.names.size());
    boolean isHeader =
        switch (row.found()) {
          case 0 ->
              isWords
                  && header.found() > 0
                  && row.words() > 1
                  && (afterBreak || startsOtherWidth(cells.size()));
          case 1 -> isWords && (hasName || afterBreak);
          default -> true;
        };
    if (!isHeader) {
      return false;
    }
    header = row;
    headerLine = lines.number();
    if (row.found() > 0) {
      fields.notice(
          "another table starts on line " + headerLine + ", and is read under its own header.");
      header.adopt(path -> false, file, fields);
    }
    return true;
  }

  private static boolean looksLikeNumber(String cell) {
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if (Character.isLetterOrDigit(c)) {
        return Character.isDigit(c);
      }
    }
    return false;
  }

  private static boolean isName(String cell) {
    return !cell.isEmpty() && !Fields.isWordForValue(cell);
  }

  private boolean startsOtherWidth(int width) throws IOException {
    String next = width == header.names.size() ? null : lines.next();
    if (next == null) {
      return false;
    }
    lines.giveBack(next);
    List<String> cells = new ArrayList<>();
    CsvSplitter.split(next, delimiter, cells);
    return cells.size() == width && cells.stream().anyMatch(CsvTables::looksLikeNumber);
  }
}
