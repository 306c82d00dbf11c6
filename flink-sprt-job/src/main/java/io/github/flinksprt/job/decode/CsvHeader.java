package io.github.flinksprt.job.decode;

import io.github.flinksprt.job.io.Lines;
import io.github.flinksprt.monitors.fields.Field;
import io.github.flinksprt.monitors.text.Failure;
import io.github.flinksprt.monitors.text.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The header of a CSV file: the first line that, under one of the usual delimiters, names every
 * field of the config. Whatever stands above it is a title.
 *
 * @param columns for each wanted field its column, or -1
 */
public record CsvHeader(char delimiter, List<String> names, List<Integer> columns) {
  private static final int DEEPEST = 100;

  static CsvHeader find(Lines lines, List<Field> wanted, String file) throws IOException {
    CsvHeader best = null;
    while (lines.number() < DEEPEST) {
      String line = lines.next();
      if (line == null) {
        break;
      }
      for (char delimiter : new char[] {CsvSplitter.NO_DELIMITER, ',', ';', '\t', '|'}) {
        CsvHeader header = of(line, delimiter, wanted);
        if (header.found() == wanted.size()) {
          header.refuseTwins(wanted, file);
          return header;
        }
        if (!line.isBlank()
            && (best == null
                || header.found() > best.found()
                || (best.found() == 0 && header.words() > best.words()))) {
          best = header;
        }
      }
    }
    if (best == null) {
      throw Failure.usage(file + " is empty.");
    }
    throw Failure.usage(
        file
            + " has no column "
            + describeMissing(wanted.get(best.columns.indexOf(-1)).path, best.names)
            + " The first row of data needs a header above it, with commas, semicolons, tabs or"
            + " bars between the names.");
  }

  /** Names a field that is not there, the nearest that is, and all that are. */
  public static String describeMissing(String path, Collection<String> names) {
    String list = names.stream().limit(50).map(Text::quote).collect(Collectors.joining(", "));
    return Text.quote(path)
        + "."
        + Text.suggestion(path, names)
        + (names.isEmpty() ? "" : " It has " + list + (names.size() > 50 ? " and more." : "."));
  }

  private static CsvHeader of(String line, char delimiter, List<Field> wanted) {
    List<String> names = new ArrayList<>();
    if (CsvSplitter.split(line, delimiter, names) != CsvSplitter.Outcome.COMPLETE) {
      names.clear();
    }
    names.replaceAll(Text::trim);
    return new CsvHeader(
        delimiter,
        names,
        wanted.stream()
            .map(field -> matches(names, field.path).stream().findFirst().orElse(-1))
            .toList());
  }

  /**
   * The columns of exactly that name or, failing those, of that name in another case or spacing.
   */
  private static List<Integer> matches(List<String> names, String path) {
    List<Integer> exact =
        IntStream.range(0, names.size()).filter(i -> names.get(i).equals(path)).boxed().toList();
    return exact.isEmpty()
        ? IntStream.range(0, names.size())
            .filter(i -> fold(names.get(i)).equals(fold(path)))
            .boxed()
            .toList()
        : exact;
  }

  private static String fold(String name) {
    return Text.normal(name).toLowerCase(Locale.ROOT).replaceAll("[\\h_]+", " ");
  }

  private long found() {
    return columns.stream().filter(column -> column >= 0).count();
  }

  private long words() {
    return names.stream().filter(name -> !name.isEmpty()).count();
  }

  private void refuseTwins(List<Field> wanted, String file) {
    for (Field field : wanted) {
      if (matches(names, field.path).size() > 1) {
        throw Failure.usage(
            file + " has more than one column " + Text.quote(field.path) + ". Rename one.");
      }
    }
  }
}
