package io.github.flinksprt.monitors.fields;

import io.github.flinksprt.monitors.text.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A field that the config names, and its value in the record that is being read. */
public final class Field {
  /** The types of value that a field can hold. */
  public enum Kind {
    ABSENT,
    NUMBER,
    TEXT,
    NESTED
  }

  /** The most characters in a key, an id, an arm or a unit. */
  private static final int LONGEST_NAME = 4096;

  public final String path;

  boolean usedAsNumber;
  boolean usedAsTime;
  public boolean usedAsText;

  public Kind kind = Kind.ABSENT;
  public double number;
  public String text = "";

  private boolean everPresent;

  public Field(String path) {
    this.path = path;
  }

  /** Whether any record so far has had it, even with no value. */
  public boolean everPresent() {
    return everPresent;
  }

  public void set(Kind kind) {
    this.kind = kind;
    everPresent = true;
  }

  public void setNumber(double value, String written) {
    number = value;
    text = written;
    set(Double.isNaN(value) ? Kind.ABSENT : Kind.NUMBER);
  }

  public void setText(String value) {
    text = Text.trim(value);
    set(text.isEmpty() ? Kind.ABSENT : Kind.TEXT);
  }

  /** Whether the current record has anything in it, apart from a word such as NA. */
  public boolean hasValue() {
    return kind != Kind.ABSENT && !(kind == Kind.TEXT && NumberParser.meansMissing(text));
  }

  /** The value as a name; null if there is none. */
  public @Nullable String identifier() throws UnusableException {
    if (kind == Kind.NESTED) {
      throw new UnusableException(
          Text.quote(path) + " holds an object or a list, not a single value");
    }
    if (kind != Kind.ABSENT && text.length() > LONGEST_NAME) {
      throw new UnusableException(
          Text.quote(path) + " is longer than " + LONGEST_NAME + " characters");
    }
    return kind == Kind.ABSENT ? null : Text.normal(text);
  }

  /** The same, but a word such as NA stands for none, unless it is one of the known names. */
  public @Nullable String identifierOrMissing(List<String> known) throws UnusableException {
    String name = identifier();
    return name != null && NumberParser.meansMissing(name) && !known.contains(name) ? null : name;
  }
}
