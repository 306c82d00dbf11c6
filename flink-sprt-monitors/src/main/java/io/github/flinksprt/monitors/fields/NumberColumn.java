package io.github.flinksprt.monitors.fields;

import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.monitors.text.Text;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads one field's values as numbers for one monitor, and sees that its reading does not change
 * from record to record unnoticed.
 *
 * <p>In a file, the other records decide what a doubtful value means. A stream's records must each
 * mean the same after any restore, so there they only cause a notice.
 */
public final class NumberColumn {
  private static final Set<String> ONE = Set.of("true", "yes", "t", "y");
  private static final Set<String> ZERO = Set.of("false", "no", "f", "n");
  private static final int MOST_NOTICES = 10;

  public final Field field;
  private final String path;
  private final Fields fields;

  /** Names it among the units of a run. */
  private final String id;

  private final NumberParser parser;
  private final boolean inFile;

  private final Set<String> noticed = new HashSet<>();

  /** Whether it has had a number that is neither 0 nor 1, and one such without a unit. */
  private boolean hasAmounts;

  private boolean hasBareAmount;

  /** Whether a lone B means billions and not bytes, once a value has shown it. */
  private @Nullable Boolean billions;

  private boolean hasBareNonzero;

  /** The first unit, and the first word that was taken for 0 or 1. */
  private @Nullable String unit;

  private @Nullable String truthWord;

  NumberColumn(Field field, String id, Fields fields, NumberParser parser, boolean inFile) {
    this.field = field;
    this.id = id;
    this.fields = fields;
    this.parser = parser;
    this.inFile = inFile;
    path = field.path;
  }

  /** Its value in the current record; NaN if missing. */
  public double read() throws UnusableException {
    return switch (field.kind) {
      case NUMBER, TIME -> take(field.number);
      case ABSENT -> Double.NaN;
      case TEXT -> parse(field.text, fields.mayLookAhead());
      case NESTED -> throw new UnusableException("an object or a list is not a number");
    };
  }

  private double take(double number) {
    if (!hasBareAmount && number != 0 && !(number == 1 && hasBareNonzero)) {
      hasBareNonzero = true;
      hasBareAmount = number != 1;
      hasAmounts |= hasBareAmount;
      noticeMixtures();
    }
    return number;
  }

  private double parse(String text, boolean mayLookAhead) throws UnusableException {
    if (parser.isPlain(text)) {
      return take(Double.parseDouble(text));
    }
    if (NumberParser.meansMissing(text)) {
      return Double.NaN;
    }
    if (isTruthWord(text)) {
      checkTruthWord(text, mayLookAhead);
      return ONE.contains(text.toLowerCase(Locale.ROOT)) ? 1 : 0;
    }
    Quantity quantity =
        text.length() < 200
            ? Quantity.of(
                text.replace('\u2212', '-').replace('\u00a0', ' ').replace('\u202f', ' '), billions)
            : null;
    if (quantity == null) {
      throw NumberParser.notANumber(text);
    }
    double number = scale(parser.parse(quantity.digits(), text), quantity.factor());
    if (quantity.unit().isEmpty() && quantity.factor().abs().compareTo(BigDecimal.ONE) == 0) {
      return take(number);
    }
    return inUnit(number, quantity, text);
  }

  static boolean isTruthWord(String text) {
    String word = text.toLowerCase(Locale.ROOT);
    return ONE.contains(word) || ZERO.contains(word);
  }

  /** In decimal, so that 1.1 K is 1100 exactly. */
  private static double scale(double number, BigDecimal factor) {
    return Double.isFinite(number)
        ? BigDecimal.valueOf(number).multiply(factor).doubleValue()
        : number * factor.signum();
  }

  /** A lone letter among amounts is a code, such as T for a trace of rain. */
  private void checkTruthWord(String text, boolean mayLookAhead) throws UnusableException {
    if (inFile && text.length() == 1 && (hasAmounts || mayLookAhead)) {
      String reason =
          Text.quote(text)
              + " is not a number, and "
              + Text.quote(path)
              + " is not a column of yes and no";
      throw hasAmounts ? new UnusableException(reason) : UnusableException.ambiguous(reason);
    }
    if (truthWord == null) {
      truthWord = text;
      noticeMixtures();
    }
  }

  private double inUnit(double number, Quantity quantity, String text) throws UnusableException {
    if (quantity.isMeasure() && !inFile) {
      throw new UnusableException(
          Text.quote(text)
              + " has a unit of measure, which only a file's column can settle; send a bare"
              + " number");
    }
    if (inFile
        && billions == null
        && (quantity.unit().equals("B") || quantity.factor().abs().doubleValue() >= 1000)) {
      billions = !quantity.unit().equals("B");
    }
    double factor = 1;
    if (!quantity.unit().isEmpty()) {
      unit = fields.firstUnit(id, quantity.unit());
      factor = quantity.in(unit);
    }
    if (Double.isNaN(factor) && quantity.isMeasure()) {
      throw new UnusableException(
          Text.quote(text)
              + " is not in "
              + unit
              + ", as earlier values of "
              + Text.quote(path)
              + " are");
    }
    double value = Double.isNaN(factor) ? number : number * factor;
    hasAmounts = true;
    if (isNew(quantity.unit() + quantity.factor().abs())) {
      // Each key may have a currency of its own, so a second one is not refused.
      fields.notice(
          (Double.isNaN(factor) ? "WARNING: " : "")
              + Text.quote(path)
              + " has values such as "
              + Text.quote(text)
              + ", which is read as "
              + Checks.show(value)
              + (Double.isNaN(factor)
                  ? ", though others are in " + unit
                  : quantity.isMeasure() ? " " + unit : "")
              + ".");
      noticeMixtures();
    }
    return value;
  }

  private void noticeMixtures() {
    if (hasAmounts && truthWord != null && isNew("truth")) {
      fields.notice(
          "WARNING: "
              + Text.quote(path)
              + " has both amounts and words such as "
              + Text.quote(truthWord)
              + ", which are read as 1 and 0.");
    }
    if (hasBareNonzero && unit != null && !unit.equals("B") && isNew("bare")) {
      fields.notice(
          "WARNING: "
              + Text.quote(path)
              + " has both values in "
              + unit
              + " and bare numbers, which are read as they stand.");
    }
  }

  private boolean isNew(String notice) {
    return noticed.size() < MOST_NOTICES && noticed.add(notice);
  }

  /** Takes what a look ahead has found, and tells whether that was new. */
  boolean adopt(NumberColumn lookAhead) {
    boolean helps = lookAhead.hasAmounts && !hasAmounts;
    hasAmounts |= helps;
    return helps;
  }
}
