package io.github.flinksprt.monitors.fields;

import io.github.flinksprt.internal.Checks;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.ResolverStyle;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads times that are bare numbers: counts since 1970, a spreadsheet's days, or the digits of a
 * date such as 202601050930.
 */
final class EpochParser {
  private static final DateTimeFormatter COMPACT =
      DateTimeFormatter.ofPattern("uuuuMMddHHmmss", Locale.ROOT)
          .withResolverStyle(ResolverStyle.STRICT);

  /** The start of the year 10000, which keeps every sum of times far from overflow. */
  private static final double LATEST = 253_402_300_800_000.0;

  private static final long YEAR = 366 * 86_400_000L;

  private final ParseOptions format;
  private final boolean learns;
  private final Consumer<String> notices;

  /**
   * By their number of digits, as bits: the numbers that this file has shown to be counts, and to
   * be dates.
   */
  private int counts;

  private int dates;

  EpochParser(ParseOptions format, boolean learns, Consumer<String> notices) {
    this.notices = notices;
    this.format = format;
    this.learns = learns;
  }

  /** {@code whole} is the number exactly, if it is a whole one. */
  long parse(double number, long whole) throws UnusableException {
    if (format.epoch() == ParseOptions.Epoch.AUTO) {
      int digits = digits(whole);
      if (number == Math.rint(number) && mayBeDate(whole, digits)) {
        Long date = date(whole);
        if (date != null) {
          dates |= 1 << digits;
          return date;
        }
        if (digits > 10 || (learns && (dates & 1 << digits) != 0)) {
          throw new UnusableException(whole + " is not a time that exists");
        }
      }
      if (number > 36_526
          && number < 54_789
          && (learns ? counts == 0 : number != Math.rint(number))) {
        throw UnusableException.ambiguous(
            Checks.show(number)
                + " may count seconds or a spreadsheet's days. Set 'format: {epoch: seconds}' or"
                + " 'format: {epoch: spreadsheet-days}' in the config");
      }
      if (learns && dates != 0 && digits < 9) {
        throw new UnusableException(
            Checks.show(number) + " is not a date, as earlier times here are");
      }
      if (learns
          && counts == 0
          && (digits == 6 || digits == 8 || (digits == 12 && number < 4e11))) {
        notices.accept(
            "times such as "
                + whole
                + " are read as a count since 1970, which gives "
                + Instant.ofEpochMilli(count(number))
                + ". Dates in digits must have the year, the month and the day, in that order.");
      }
      counts |= learns ? 1 << digits : 0;
    }
    return count(number);
  }

  private static int digits(long whole) {
    int digits = 1;
    for (long power = 10; digits < 19 && whole >= power; power *= 10) {
      digits++;
    }
    return digits;
  }

  /**
   * As a count, a long date would lie in 1976 or beyond 2500, and a short one in 1970, where a file
   * that counts from 0 passes by. A date with its hour would lie in the 2030s, and is a date while
   * that is far off.
   */
  private boolean mayBeDate(long whole, int digits) {
    boolean fits =
        switch (digits) {
          case 8 -> counts % (1 << 9) == 0;
          case 10 ->
              counts == 0
                  && whole >= 1990_00_00_00L
                  && 1000 * whole > System.currentTimeMillis() + YEAR;
          case 12, 14, 17 -> (counts & 1 << digits) == 0;
          default -> false;
        };
    double year = fits ? (double) whole / Math.pow(10, digits - 4) : 0;
    return year >= (digits == 8 || digits == 14 ? 1900 : 1990) && year < 2100;
  }

  private @Nullable Long date(long whole) {
    String full = (whole + "000000000").substring(0, 17);
    try {
      return LocalDateTime.parse(full.substring(0, 14), COMPACT)
              .atZone(format.zone())
              .toInstant()
              .toEpochMilli()
          + Integer.parseInt(full.substring(14));
    } catch (DateTimeException e) {
      return null;
    }
  }

  private long count(double number) throws UnusableException {
    double size = Math.abs(number);
    long time =
        checked(
            switch (format.epoch()) {
              case SECONDS -> Math.rint(number * 1000);
              case MILLISECONDS -> number;
              case SPREADSHEET_DAYS -> Math.rint((number - 25_569) * 86_400) * 1000;
              // Each unit gives a year from 1973 to 5138 in its own range of sizes.
              case AUTO ->
                  size < 1e11
                      ? Math.rint(number * 1000)
                      : size < 1e14 ? number : size < 1e17 ? number / 1e3 : number / 1e6;
            },
            number);
    return format.epoch() == ParseOptions.Epoch.SPREADSHEET_DAYS
        ? Instant.ofEpochMilli(time)
            .atZone(ZoneOffset.UTC)
            .withZoneSameLocal(format.zone())
            .toInstant()
            .toEpochMilli()
        : time;
  }

  static long checked(double millis, double written) throws UnusableException {
    if (!(Math.abs(millis) < LATEST)) {
      throw new UnusableException(Checks.show(written) + " is too large for a time");
    }
    return (long) Math.floor(millis);
  }
}
