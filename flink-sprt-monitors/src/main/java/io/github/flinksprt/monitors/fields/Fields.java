package io.github.flinksprt.monitors.fields;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.monitors.text.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The fields that a config names, with their values in the current record. The decode stage fills
 * them, and the bind stage reads them.
 */
public final class Fields {
  private final Map<String, Field> byPath = new LinkedHashMap<>();
  private final NumberParser numbers;
  private final TimeParser times;
  private final boolean learns;
  private final Consumer<String> notices;
  private Field[] all = {};
  private boolean mayLookAhead;

  /**
   * If it {@code learns}, the records come from one file and share its conventions.
   *
   * @param notices takes a sentence for each way of reading that the user may not expect
   */
  public Fields(ParseOptions format, boolean learns, Consumer<String> notices) {
    this.learns = learns;
    this.notices = notices;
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
    if (field.numbers == null) {
      field.numbers = new NumberColumn(path, numbers, learns, notices);
    }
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

  /** Whether it is a word for true, for false or for a missing value. */
  public static boolean isWordForValue(String text) {
    return NumberParser.meansMissing(text) || NumberColumn.isTruthWord(text);
  }

  public void notice(String sentence) {
    notices.accept(sentence);
  }

  /** Tells that the file comes from where decimal commas are usual. */
  public void suspectDecimalComma() {
    numbers.suspectComma();
  }

  /** Tells whether the caller could settle a doubt by a look ahead in the file. */
  public void mayLookAhead(boolean may) {
    mayLookAhead = may;
  }

  public boolean mayLookAhead() {
    return mayLookAhead;
  }

  /** NaN if missing. The field must be {@linkplain #wantNumber wanted as a number}. */
  public double number(Field field) throws UnusableException {
    NumberColumn column = requireNonNull(field.numbers);
    return switch (field.kind) {
      case NUMBER, TIME -> column.take(field.number);
      case ABSENT -> Double.NaN;
      case TEXT -> column.parse(field.text, mayLookAhead);
      case NESTED -> throw new UnusableException("an object or a list is not a number");
    };
  }

  public long time(Field field) throws UnusableException {
    if (field.kind == Field.Kind.TIME) {
      return EpochParser.checked(field.number, field.number);
    }
    if (field.kind == Field.Kind.NUMBER) {
      // A double does not hold all the digits of a long number.
      return field.number >= 0x1p53 && !field.text.isEmpty()
          ? times.parse(field.text)
          : times.ofNumber(field.number);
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
        if (field.numbers != null) {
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
    boolean helps = numbers.adopt(lookAhead.numbers);
    helps |= times.adopt(lookAhead.times);
    for (int i = 0; i < all.length; i++) {
      NumberColumn column = all[i].numbers;
      helps |= column != null && column.adopt(requireNonNull(lookAhead.all[i].numbers));
    }
    return helps;
  }
}
