package io.github.flinksprt.monitors.fields;

import static java.util.Objects.requireNonNullElse;

import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Rewrites the ways in which logs, mail and dashboards give a time as a date with separators, a
 * clock time and a numeric zone.
 */
final class TimeForms {
  private static final String MONTH =
      "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\\.?";
  private static final String DAY = "(\\d{1,2})(?:st|nd|rd|th|\\.)?";

  private record Rule(Pattern from, String to) {
    Rule(String from, String to) {
      this(Pattern.compile(from, Pattern.CASE_INSENSITIVE), to);
    }
  }

  private static final List<Rule> RULES =
      List.of(
          new Rule("\\h+", " "),
          new Rule("^\\[(.*)]$", "$1"),
          // A weekday, and a zone's name after its offset.
          new Rule("^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? ", ""),
          new Rule("(?:GMT|UTC)?([-+]\\d{2}:?\\d{2}) (?:\\(.*\\)|[a-z]{2,5}|[-+]\\d{2})$", "$1"),
          new Rule("(?:GMT|UTC)([-+])(\\d(:\\d{2})?)$", "$10$2"),
          new Rule("(?:GMT|UTC)([-+]\\d)", "$1"),
          // 20260105T093000Z, 2026-01 and 2026-01-05T09
          new Rule("^(\\d{4})(\\d{2})(\\d{2})[-T_ ](\\d{2}):?(\\d{2})", "$1-$2-$3T$4:$5"),
          new Rule("(T\\d{2}:\\d{2})(\\d{2})", "$1:$2"),
          new Rule("^(\\d{4})(\\d{2})(\\d{2})T(\\d{2}Z?)$", "$1-$2-$3T$4"),
          new Rule("^(\\d{2})([a-z]{3})(\\d{4}):?", "$1-$2-$3 "),
          new Rule("^(\\d{4})[-/](\\d{2})$", "$1-$2-01"),
          new Rule("^(\\d{4}-\\d{2}-\\d{2}[T ]\\d{2})(Z?)$", "$1:00$2"),
          // 05/Jan/2026:09:30:00
          new Rule("^(\\d{1,2}/[a-z]{3}/\\d{4}):", "$1 "),
          // Jan 5 09:30:00 UTC 2026, Jan 5, 2026 @ 09:30, 5 January 2026 and January 2026
          new Rule("^" + MONTH + " " + DAY + " (\\d{1,2}:.*) (\\d{4})$", "$2-$1-$4 $3"),
          new Rule("^" + MONTH + " " + DAY + ",? (\\d{4})\\b", "$2-$1-$3"),
          new Rule("^" + DAY + " " + MONTH + ",? (\\d{4}|\\d{2})\\b", "$1-$2-$3"),
          new Rule("^" + MONTH + "[- ](\\d{4})$", "1-$1-$2"),
          new Rule(",? (@|at) ", " "));

  /** The zones of mail headers, and a few more whose names are not shared. */
  private static final Map<String, Integer> ZONES =
      Map.ofEntries(
          Map.entry("UT", 0),
          Map.entry("EST", -5),
          Map.entry("EDT", -4),
          Map.entry("CST", -6),
          Map.entry("CDT", -5),
          Map.entry("MST", -7),
          Map.entry("MDT", -6),
          Map.entry("PST", -8),
          Map.entry("PDT", -7),
          Map.entry("CET", 1),
          Map.entry("CEST", 2),
          Map.entry("EET", 2),
          Map.entry("EEST", 3),
          Map.entry("JST", 9));

  private static final Pattern WEEK = Pattern.compile("(\\d{4}-W\\d{2})(-\\d)?(.*)");

  private TimeForms() {}

  static String rewrite(String text) {
    String time = text;
    for (Rule rule : RULES) {
      time = rule.from.matcher(time).replaceAll(rule.to);
    }
    Matcher week = WEEK.matcher(time);
    if (week.matches()) {
      time =
          LocalDate.parse(
                  week.group(1) + requireNonNullElse(week.group(2), "-1"),
                  DateTimeFormatter.ISO_WEEK_DATE)
              + week.group(3);
    }
    int last = time.lastIndexOf(' ') + 1;
    Integer hours = ZONES.get(time.substring(last));
    return hours == null ? time : time.substring(0, last) + ZoneOffset.ofHours(hours);
  }
}
