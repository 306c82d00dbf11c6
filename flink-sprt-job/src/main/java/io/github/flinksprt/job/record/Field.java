package io.github.flinksprt.job.record;

import io.github.flinksprt.job.io.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A field that the config names, and its value in the record that is being read. */
public final class Field {
  enum Kind {
    ABSENT,
    NUMBER,
    TEXT,
    NESTED
  }

  public final String path;

  boolean usedAsNumber;
  boolean usedAsTime;
  boolean usedAsText;

  Kind kind = Kind.ABSENT;
  double number;
  String text = "";

  private boolean everPresent;

  Field(String path) {
    this.path = path;
  }

  /** Whether any record so far has had it, even with no value. */
  public boolean everPresent() {
    return everPresent;
  }

  void set(Kind kind) {
    this.kind = kind;
    everPresent = true;
  }

  void setNumber(double value, String written) {
    number = value;
    text = written;
    set(Double.isNaN(value) ? Kind.ABSENT : Kind.NUMBER);
  }

  public void setText(String value) {
    text = Text.trim(value);
    set(text.isEmpty() ? Kind.ABSENT : Kind.TEXT);
  }

  /** The value as a name; null if there is none. */
  @Nullable String identifier() throws Unusable {
    if (kind == Kind.NESTED) {
      throw new Unusable(Text.quote(path) + " holds an object or a list, not a single value");
    }
    if (kind != Kind.ABSENT && text.length() > RowReader.LONGEST_NAME) {
      throw new Unusable(
          Text.quote(path) + " is longer than " + RowReader.LONGEST_NAME + " characters");
    }
    return kind == Kind.ABSENT ? null : Text.normal(text);
  }

  /** The same, but a word such as NA stands for none, unless it is one of the known names. */
  @Nullable String identifierOrMissing(List<String> known) throws Unusable {
    String name = identifier();
    return name != null && Numbers.meansMissing(name) && !known.contains(name) ? null : name;
  }
}
