package io.github.flinksprt.job.record;

import io.github.flinksprt.job.config.Format;
import io.github.flinksprt.job.io.Lines;
import io.github.flinksprt.job.io.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The fields that a config names, with their values in the current record. */
public final class Fields {
  private final Map<String, Field> byPath = new LinkedHashMap<>();
  private final Numbers numbers;
  private final Times times;
  private Field[] all = {};
  private @Nullable JsonFields json;

  /** If it {@code learns}, the records come from one file and share its conventions. */
  Fields(Format format, boolean learns) {
    numbers = new Numbers(format.decimal(), learns);
    times = new Times(format, learns);
  }

  private Field field(String path) {
    Field field = byPath.computeIfAbsent(path, Field::new);
    all = byPath.values().toArray(Field[]::new);
    return field;
  }

  Field wantText(String path) {
    Field field = field(path);
    field.usedAsText = true;
    return field;
  }

  Field wantNumber(String path) {
    Field field = field(path);
    field.usedAsNumber = true;
    return field;
  }

  Field wantTime(String path) {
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

  public void clear() {
    for (Field field : all) {
      field.kind = Field.Kind.ABSENT;
    }
  }

  /** Takes the values of a JSON object in UTF-8. */
  public void readJson(byte[] record) throws Unusable {
    if (record.length > Lines.LIMIT) {
      throw tooLarge();
    }
    if (json == null) {
      json = new JsonFields(byPath.values());
    }
    clear();
    json.read(record);
  }

  public static Unusable tooLarge() {
    return new Unusable("the record is larger than " + (Lines.LIMIT >> 20) + " MiB");
  }

  /** The dotted paths that a JSON record has. */
  public static List<String> pathsOf(String record) {
    return JsonFields.paths(record);
  }

  /** NaN if missing. */
  double number(Field field) throws Unusable {
    return switch (field.kind) {
      case NUMBER -> field.number;
      case ABSENT -> Double.NaN;
      case TEXT -> numbers.parse(field.text);
      case NESTED -> throw new Unusable("an object or a list is not a number");
    };
  }

  long time(Field field) throws Unusable {
    if (field.kind == Field.Kind.NUMBER) {
      return times.ofNumber(field.number);
    }
    if (field.kind != Field.Kind.TEXT || Numbers.meansMissing(field.text)) {
      throw new Unusable("the record has no time in " + Text.quote(field.path));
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
      } catch (Unusable e) {
        // It teaches nothing, and is reported when its turn comes.
      }
    }
  }

  /** Takes what a scout has learnt, and tells whether any of it was new. */
  public boolean adopt(Fields scout) {
    boolean mark = numbers.adopt(scout.numbers);
    return times.adopt(scout.times) || mark;
  }
}
