package io.github.flinksprt.monitors.fields;

import io.github.flinksprt.monitors.fields.ParseOptions.Decimal;
import io.github.flinksprt.monitors.text.Text;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Reads digits with a decimal mark and separators. One instance serves one file, and learns its
 * decimal mark from the first value that can be read only one way.
 */
final class NumberParser {
  private static final Set<String> MISSING =
      Set.of("na", "n/a", "#n/a", "<na>", "nan", "null", "none", "\\n");

  private static final String EXPONENT = "([eE][-+]?\\d++)?";
  private static final Pattern WITH_POINT =
      Pattern.compile(
          "(\\d++\\.?\\d*+|\\.\\d++)"
              + EXPONENT
              + "|[1-9]\\d?(,\\d{2})+,\\d{3}(\\.\\d*+)?|[1-9]\\d{0,2}([, '’]\\d{3})++(\\.\\d*+)?");
  private static final Pattern WITH_COMMA =
      Pattern.compile(
          "(\\d++,?\\d*+|,\\d++)" + EXPONENT + "|[1-9]\\d{0,2}([. '’]\\d{3})++(,\\d*+)?");
  private static final String SETTING =
      "Set 'format: {decimal: point}' or 'format: {decimal: comma}' in the config";

  private final boolean learns;
  private Decimal mark;
  private boolean commaIsLikely;
  private boolean assumedPoint;

  /** A stream has no whole to learn from, so there the mark is a point unless set. */
  NumberParser(Decimal mark, boolean learns) {
    this.mark = mark == Decimal.AUTO && !learns ? Decimal.POINT : mark;
    this.learns = learns && mark == Decimal.AUTO;
  }

  /** Makes {@code 1.234} doubtful too, as it is in a file with semicolons. */
  void suspectComma() {
    commaIsLikely = true;
  }

  static boolean meansMissing(String text) {
    return text.length() <= 4 && MISSING.contains(text.toLowerCase(Locale.ROOT));
  }

  static UnusableException notANumber(String text) {
    return new UnusableException(Text.quote(text) + " is not a number");
  }

  /** Reads the digits of a value. {@code text} is all of it, for messages. */
  double parse(String number, String text) throws UnusableException {
    boolean point = WITH_POINT.matcher(number).matches();
    boolean comma = WITH_COMMA.matcher(number).matches();
    if (!point && !comma) {
      throw notANumber(text);
    }
    if (mark == Decimal.AUTO) {
      learn(number, point, comma);
    }
    if (mark == Decimal.COMMA ? !comma : !point) {
      String found = mark == Decimal.COMMA ? "comma" : "point";
      throw new UnusableException(
          Text.quote(text)
              + " is not a number with a decimal "
              + found
              + (learns ? ", which other values here have" : ". " + SETTING));
    }
    return Double.parseDouble(
        mark == Decimal.COMMA
            ? number.replaceAll("[. '’]", "").replace(',', '.')
            : number.replaceAll("[, '’]", ""));
  }

  /** Digits, with one point if that is known to be the mark: nearly every value. */
  boolean isPlain(String text) {
    int points = mark == Decimal.POINT ? 1 : 0;
    int digits = 0;
    for (int i = text.charAt(0) == '-' ? 1 : 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c >= '0' && c <= '9') {
        digits++;
      } else if (c != '.' || points-- == 0) {
        return false;
      }
    }
    return digits > 0 && digits < 1000;
  }

  private void learn(String number, boolean point, boolean comma) throws UnusableException {
    if (point && comma) {
      boolean hasPoint = number.contains(".");
      if (number.contains(",") || (hasPoint && commaIsLikely)) {
        throw UnusableException.ambiguous(
            Text.quote(number)
                + " may have a decimal mark or a thousands separator, and no other value settles"
                + " which. "
                + SETTING);
      }
      assumedPoint |= hasPoint;
    } else if (comma && assumedPoint) {
      throw UnusableException.ambiguous(
          Text.quote(number)
              + " has a decimal comma, but earlier values were read with a decimal point. "
              + SETTING);
    } else {
      mark = comma ? Decimal.COMMA : Decimal.POINT;
    }
  }

  /** Takes the mark that a look ahead has found, unless it contradicts what was already read. */
  boolean adopt(NumberParser lookAhead) {
    boolean helps =
        mark == Decimal.AUTO
            && lookAhead.mark != Decimal.AUTO
            && !(assumedPoint && lookAhead.mark == Decimal.COMMA);
    if (helps) {
      mark = lookAhead.mark;
    }
    return helps;
  }
}
