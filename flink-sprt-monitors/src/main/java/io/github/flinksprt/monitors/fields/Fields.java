package io.github.flinksprt.monitors.fields;

import io.github.flinksprt.monitors.text.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The fields that a config names, with their values in the current record. The decode stage fills
 * them, and the bind stage reads them.
 */
public final class Fields {
  private final Map<String, Field> byPath = new LinkedHashMap<>();
  private final NumberParser numbers;
  private final TimeParser times;
  private Field[] all = {};

  /** If it {@code learns}, the records come from one file and share its conventions. */
  public Fields(ParseOptions format, boolean learns) {
    numbers = new NumberParser(format.decimal(), learns);
    times = new TimeParser(format, learns);
  }

  private Field field(String path) {
    Field field = byPath.computeIfAbsent(path, Field::new);
    all = byPath.values().toArray(Field[]::new);
    return field;
  }

  public Field wantText(String path) {
    Field field = field(path);
    field.usedAsText = true;
    return field;
  }

  public Field wantNumber(String path) {
    Field field = field(path);
    field.usedAsNumber = true;
    return field;
  }

  public Field wantTime(String path) {
    Field field = field(path);
    field.usedAsTime = true;
    return field;
  }

  public List<Field> all() {
    return List.of(all);
  }

  /** Tells that the file comes from where decimal commas are usual. */
  public void suspectDecimalComma() {
    numbers.suspectComma();
  }

  /** NaN if missing. */
  public double number(Field field) throws UnusableException {
    return switch (field.kind) {
      case NUMBER -> field.number;
      case ABSENT -> Double.NaN;
      case TEXT -> numbers.parse(field.text);
      case NESTED -> throw new UnusableException("an object or a list is not a number");
    };
  }

  public long time(Field field) throws UnusableException {
    if (field.kind == Field.Kind.NUMBER) {
      return times.ofNumber(field.number);
    }
    if (field.kind != Field.Kind.TEXT || NumberParser.meansMissing(field.text)) {
      throw new UnusableException("the record has no time in " + Text.quote(field.path));
    }
    return times.parse(field.text);
  }

  /** Learns what the current record, from further on in a file, shows of the file's conventions. */
  public void study() {
    for (Field field : all) {
      try {
        if (field.usedAsNumber) {
          number(field);
        } else if (field.usedAsTime) {
          time(field);
        }
      } catch (UnusableException e) {
        // The look ahead skips a value that cannot be parsed. The main pass reports it.
      }
    }
  }

  /**
   * Takes the conventions that a look ahead in the file has found, and tells whether any of it was
   * new.
   */
  public boolean adopt(Fields lookAhead) {
    boolean mark = numbers.adopt(lookAhead.numbers);
    return times.adopt(lookAhead.times) || mark;
  }
}
