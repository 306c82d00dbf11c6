package io.github.flinksprt.monitors.fields;

import io.github.flinksprt.monitors.fields.ParseOptions.DateOrder;
import io.github.flinksprt.monitors.text.Text;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads times, to the millisecond. One instance serves one file, and learns whether its days or its
 * months come first from the first date that can be read only one way.
 */
final class TimeParser {
  private static final Pattern TIME =
      Pattern.compile(
          "(\\d{1,4})([-/.])(\\d{1,2}|[a-z]{3})\\2(\\d{1,4})(?:(?:T|,?"
              + " +)(\\d{1,2}):(\\d{2})(?::(\\d{2})(?:[.,](\\d{1,40}))?)?\\h*([AP]M)?)?"
              + " *(Z|UTC|GMT|[-+]\\d{2}(?::?\\d{2})?)?(?: UTC|[\\["
              + " ]?([a-z]+/[\\w/+-]+|(?<=\\[)[\\w+-]+)]?)?",
          Pattern.CASE_INSENSITIVE);
  private static final Pattern NUMBER =
      Pattern.compile("-?\\d{1,20}([.,]\\d{1,40})?([eE]\\+?\\d{1,2})?");

  private static final Pattern WITH_FRACTION =
      Pattern.compile("(20\\d{12})(?:[.,]|(?=\\d{6}$))(\\d+)");
  private static final List<String> MONTHS =
      List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");

  private final ParseOptions format;
  private final boolean learns;
  private DateOrder order;
  private final EpochParser epochs;

  TimeParser(ParseOptions format, boolean learns, Consumer<String> notices) {
    this.format = format;
    this.learns = learns;
    this.order = format.dateOrder();
    epochs = new EpochParser(format, learns, notices);
  }

  long parse(String text) throws UnusableException {
    try {
      if (isCanonical(text)) {
        long seconds =
            LocalDateTime.of(
                    digits(text, 0, 4),
                    digits(text, 5, 7),
                    digits(text, 8, 10),
                    digits(text, 11, 13),
                    digits(text, 14, 16),
                    digits(text, 17, 19))
                .toEpochSecond(ZoneOffset.UTC);
        return 1000 * seconds + (text.length() == 24 ? digits(text, 20, 23) : 0);
      }
      if (NUMBER.matcher(text).matches()) {
        // The digits of a date may go on with a fraction of a second.
        Matcher compact = WITH_FRACTION.matcher(text);
        BigDecimal number =
            new BigDecimal(
                compact.matches()
                    ? compact.group(1) + (compact.group(2) + "00").substring(0, 3)
                    : text.replace(',', '.'));
        return epochs.parse(
            number.doubleValue(),
            number.precision() - number.scale() > 18 ? Long.MAX_VALUE : number.longValue());
      }
      Matcher parts = TIME.matcher(text);
      if (parts.matches()
          || (text.length() < 100 && parts.reset(TimeForms.rewrite(text)).matches())) {
        String zone =
            parts.group(10) != null ? parts.group(10).toUpperCase(Locale.ROOT) : parts.group(11);
        return date(parts, text)
            .atTime(clock(parts))
            .atZone(zone == null ? format.zone() : ZoneId.of(zone))
            .toInstant()
            .toEpochMilli();
      }
    } catch (DateTimeException | NumberFormatException e) {
      throw new UnusableException(Text.quote(text) + " is not a time that exists");
    }
    throw new UnusableException(
        Text.quote(text)
            + " is not a time such as 2026-01-05T09:30:00Z, or seconds or milliseconds since 1970");
  }

  /** The two forms that programs write, which are worth reading without a pattern. */
  private static boolean isCanonical(String text) {
    String shape = text.length() == 20 ? "0000-00-00T00:00:00Z" : "0000-00-00T00:00:00.000Z";
    boolean fits = text.length() == shape.length();
    for (int i = 0; fits && i < shape.length(); i++) {
      char c = text.charAt(i);
      fits = shape.charAt(i) == (c >= '0' && c <= '9' ? '0' : c);
    }
    return fits;
  }

  private static int digits(String text, int from, int to) {
    return Integer.parseInt(text, from, to, 10);
  }

  private LocalDate date(Matcher parts, String text) throws UnusableException {
    int first = Integer.parseInt(parts.group(1));
    int named = MONTHS.indexOf(parts.group(3).toLowerCase(Locale.ROOT)) + 1;
    int second = named > 0 ? named : Integer.parseInt(parts.group(3));
    int third = Integer.parseInt(parts.group(4));
    if (parts.group(1).length() == 4) {
      return LocalDate.of(first, second, third);
    }
    boolean shortYear = parts.group(4).length() != 4;
    boolean dayFirst =
        named > 0
            || (order == DateOrder.AUTO && parts.group(2).equals("."))
            || dayIsFirst(first, second, shortYear, text);
    int year = shortYear ? third + (third < 69 ? 2000 : 1900) : third;
    return dayFirst ? LocalDate.of(year, second, first) : LocalDate.of(year, first, second);
  }

  private boolean dayIsFirst(int first, int second, boolean shortYear, String text)
      throws UnusableException {
    if (order != DateOrder.AUTO || (first == second && !shortYear)) {
      return order == DateOrder.DAY_FIRST;
    }
    // With a short year the first number might be the year, so it proves nothing.
    boolean dayFirst = first > 12 && second <= 12 && !shortYear;
    if (!learns || !(dayFirst || (second > 12 && first <= 12))) {
      throw UnusableException.ambiguous(
          Text.quote(text)
              + " may have the day or the month first. Set 'format: {date-order: day-first}' or"
              + " 'format: {date-order: month-first}' in the config");
    }
    order = dayFirst ? DateOrder.DAY_FIRST : DateOrder.MONTH_FIRST;
    return dayFirst;
  }

  private static LocalTime clock(Matcher parts) {
    if (parts.group(5) == null) {
      return LocalTime.MIDNIGHT;
    }
    int hour = Integer.parseInt(parts.group(5));
    if (parts.group(9) != null) {
      hour = hour % 12 + (parts.group(9).equalsIgnoreCase("PM") ? 12 : 0);
    }
    int millis = parts.group(8) == null ? 0 : digits(parts.group(8) + "00", 0, 3);
    return LocalTime.of(
        hour,
        Integer.parseInt(parts.group(6)),
        parts.group(7) == null ? 0 : Integer.parseInt(parts.group(7)),
        millis * 1_000_000);
  }

  long ofNumber(double number) throws UnusableException {
    return epochs.parse(number, (long) number);
  }

  /** Takes the order that a look ahead has found. */
  boolean adopt(TimeParser lookAhead) {
    boolean helps = order == DateOrder.AUTO && lookAhead.order != DateOrder.AUTO;
    if (helps) {
      order = lookAhead.order;
    }
    return helps;
  }
}
