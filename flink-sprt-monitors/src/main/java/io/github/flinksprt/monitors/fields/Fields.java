package io.github.flinksprt.monitors.fields;

import io.github.flinksprt.monitors.text.Text;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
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
  private final Map<String, String> units;
  private final Set<String> noticed = new HashSet<>();
  private final List<NumberColumn> columns = new ArrayList<>();
  private Field[] all = {};
  private boolean mayLookAhead;

  /**
   * If it {@code learns}, the records come from one file and share its conventions.
   *
   * @param units the first unit of each column, which the files of a run share
   * @param notices takes a sentence for each way of reading that the user may not expect
   */
  public Fields(
      ParseOptions format, boolean learns, Map<String, String> units, Consumer<String> notices) {
    this.units = units;
    this.learns = learns;
    this.notices = notices;
    numbers = new NumberParser(format.decimal(), learns);
    times = new TimeParser(format, learns, this::notice);
  }

  private Field field(String path) {
    Field field = byPath.computeIfAbsent(Field.dotted(path), any -> new Field(path));
    all = byPath.values().toArray(Field[]::new);
    return field;
  }

  public Field wantText(String path) {
    Field field = field(path);
    field.usedAsText = true;
    return field;
  }

  /** Each use has a column of its own, because monitors may see different records. */
  public NumberColumn wantNumber(String path) {
    Field field = field(path);
    field.usedAsNumber = true;
    columns.add(new NumberColumn(field, Integer.toString(columns.size()), this, numbers, learns));
    return columns.get(columns.size() - 1);
  }

  String firstUnit(String column, String unit) {
    return units.computeIfAbsent(column, any -> unit);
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
    if (noticed.add(sentence)) {
      notices.accept(sentence);
    }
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

  public long time(Field field) throws UnusableException {
    if (field.kind == Field.Kind.TIME) {
      return EpochParser.checked(field.number, field.number);
    }
    if (field.kind == Field.Kind.NUMBER) {
      // A double does not hold all the digits of a long number.
      return field.number >= 2e13 && !field.text.isEmpty()
          ? times.parse(field.text)
          : times.ofNumber(field.number);
    }
    if (field.kind != Field.Kind.TEXT || NumberParser.meansMissing(field.text)) {
      throw new UnusableException("the record has no time in " + Text.quote(field.path));
    }
    return times.parse(field.text);
  }

  /**
   * Takes the conventions that a look ahead in the file has found, and tells whether any of it was
   * new.
   */
  public boolean adopt(Fields lookAhead) {
    boolean helps = numbers.adopt(lookAhead.numbers);
    helps |= times.adopt(lookAhead.times);
    for (int i = 0; i < columns.size(); i++) {
      helps |= columns.get(i).adopt(lookAhead.columns.get(i));
    }
    return helps;
  }
}
