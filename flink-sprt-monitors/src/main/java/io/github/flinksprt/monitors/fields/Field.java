package io.github.flinksprt.monitors.fields;

import io.github.flinksprt.monitors.text.Text;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A field that the config names, and its value in the record that is being read. */
public final class Field {
  /** The types of value that a field can hold. */
  public enum Kind {
    ABSENT,
    NUMBER,
    TEXT,
    /** A time that its format marks as one, in milliseconds. */
    TIME,
    NESTED
  }

  /** The most characters in a key, an id, an arm or a unit. */
  private static final int LONGEST_NAME = 4096;

  public final String path;

  boolean usedAsNumber;
  boolean usedAsTime;
  public boolean usedAsText;

  /** Whether it is a table's cell, in which a number is text too. */
  public boolean inTable;

  /** Whether the table that is being read has no column for it. */
  public boolean lacksColumn;

  public Kind kind = Kind.ABSENT;
  public double number;
  public String text = "";

  private boolean everPresent;

  public Field(String path) {
    this.path = path;
  }

  /** {@code a.0.b} for {@code a[0].b}. */
  public static String dotted(String path) {
    return path.replaceAll("\\[(\\d+)]", ".$1");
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

  /** Whether a number that is written with so many characters needs its text too. */
  public boolean needsText(int length) {
    return usedAsText || (usedAsTime && length > 15);
  }

  /** Whether it is read as a number or a time. */
  public boolean isParsed() {
    return usedAsNumber || usedAsTime;
  }

  public void setBoolean(boolean value) {
    setText(Boolean.toString(value));
  }

  public void setLong(long value) {
    setNumber(
        (double) value,
        usedAsText || (usedAsTime && value >= 1L << 53) ? Long.toString(value) : "");
  }

  public void setDouble(double value) {
    setNumber(
        value,
        usedAsText && Double.isFinite(value) ? BigDecimal.valueOf(value).toPlainString() : "");
  }

  /** As its shortest decimal, which is what its JSON would hold. */
  public void setFloat(float value) {
    setDouble(value == (int) value ? value : Double.parseDouble(Float.toString(value)));
  }

  public void setDecimal(BigDecimal value) {
    setNumber(
        value.doubleValue(),
        usedAsText && Math.abs(value.scale()) < LONGEST_NAME ? value.toPlainString() : "");
  }

  public void setTime(long millis) {
    number = (double) millis;
    text = usedAsText ? Instant.ofEpochMilli(millis).toString() : "";
    set(Kind.TIME);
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

  /**
   * The same, or the known name that it stands for. Otherwise a word such as NA stands for none.
   */
  public @Nullable String identifierOrMissing(List<String> known) throws UnusableException {
    String name = identifier();
    String found = name == null || known.isEmpty() ? null : Names.among(known, name);
    return found != null || name == null || NumberParser.meansMissing(name) ? found : name;
  }
}
