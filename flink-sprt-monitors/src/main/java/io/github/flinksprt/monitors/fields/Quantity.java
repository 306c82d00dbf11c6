package io.github.flinksprt.monitors.fields;

import static java.util.Objects.requireNonNullElse;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A number as people format it, taken apart: {@code ($1,200)}, {@code 12.5%}, {@code 2.55 GiB},
 * {@code 900 ms}.
 *
 * @param digits the number without its sign and symbols
 * @param factor what the sign and a prefix such as K multiply it by
 * @param unit a currency, {@code %}, {@code B} or a unit of measure; empty for none
 */
record Quantity(String digits, BigDecimal factor, String unit) {
  private static final String CURRENCY =
      "[A-Z]{0,2}\\p{Sc}|USD|EUR|GBP|JPY|CNY|INR|CHF|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|BRL|MXN|ZAR|kr\\.?|zł|Kč";
  private static final Pattern FORM =
      Pattern.compile(
          "(?<sign>[-+])? ?(?<before>"
              + CURRENCY
              + ")? ?(?<inner>[-+(])? ?(?<digits>[\\d.,](?:[\\d.,'’"
              + " ]*[\\d.])?(?:[eE][-+]?\\d+)?)(?<minus>-|\\))? ?(?<suffix>[\\p{L}%°/]*?|\\p{L}+"
              + " \\p{L}+/s) ?(?<after>"
              + CURRENCY
              + ")?(?<last>-)?");
  private static final Pattern PREFIXED =
      Pattern.compile("([kKMGTP])(i)?(B|b|bit|bps)?|(B|bytes?|bps)");
  private static final Pattern RATE = Pattern.compile("(.*?) ?(?:req|ops|msg|p)?/s");
  private static final Map<String, Integer> WORDS =
      Map.of("mil", 6, "mn", 6, "mm", 6, "mio", 6, "bil", 9, "bn", 9, "tri", 12);

  /** In nanoseconds. */
  private static final Map<String, Double> DURATIONS =
      Map.of(
          "ns", 1.0, "us", 1e3, "µs", 1e3, "μs", 1e3, "ms", 1e6, "s", 1e9, "sec", 1e9, "min", 6e10,
          "mins", 6e10, "h", 3.6e12);

  private static final Set<String> MEASURES =
      Set.of(
          "°C", "°F", "°", "kg", "g", "km", "m", "cm", "mm", "W", "kW", "kWh", "V", "A", "Hz",
          "rpm", "ppm", "hPa", "dB", "px");

  /**
   * Null if the text has no such form. {@code known} says whether a lone B means billions, if other
   * values have shown it.
   */
  static @Nullable Quantity of(String text, @Nullable Boolean known) {
    boolean bracketed = text.startsWith("(") && text.endsWith(")");
    Matcher parts = FORM.matcher(bracketed ? text.substring(1, text.length() - 1).strip() : text);
    if (!parts.matches()
        || Objects.equals(parts.group("inner"), "(") != Objects.equals(parts.group("minus"), ")")) {
      return null;
    }
    List<String> signs =
        Stream.of(
                bracketed ? "-" : null,
                parts.group("sign"),
                parts.group("inner"),
                Objects.equals(parts.group("minus"), "-") ? "-" : null,
                parts.group("last"))
            .filter(Objects::nonNull)
            .toList();
    if (signs.size() > 1 || (parts.group("before") != null && parts.group("after") != null)) {
      return null;
    }
    String digits = parts.group("digits");
    String currency =
        requireNonNullElse(parts.group("before"), requireNonNullElse(parts.group("after"), ""));
    // 1.2B is a billion, and 900 B are bytes.
    boolean billions =
        !currency.isEmpty()
            || (known != null
                ? known
                : parts.end("digits") == parts.start("suffix")
                    && digits.matches(".*[.,]0*[1-9]\\d*"));
    Quantity unsigned = withSuffix(digits, parts.group("suffix"), currency, billions);
    return unsigned == null || signs.isEmpty() || signs.contains("+")
        ? unsigned
        : new Quantity(digits, unsigned.factor.negate(), unsigned.unit);
  }

  private static @Nullable Quantity withSuffix(
      String digits, String suffix, String currency, boolean billions) {
    Matcher rate = RATE.matcher(suffix);
    String symbol = rate.matches() ? rate.group(1) : suffix;
    Integer power =
        symbol.isEmpty()
            ? Integer.valueOf(0)
            : (symbol.equals("B") || (symbol.equals("b") && !currency.isEmpty())) && billions
                ? Integer.valueOf(9)
                : symbol.equals("m") && !currency.isEmpty()
                    ? Integer.valueOf(6)
                    : MEASURES.contains(symbol) ? null : WORDS.get(symbol.toLowerCase(Locale.ROOT));
    if (power != null) {
      return new Quantity(digits, BigDecimal.TEN.pow(power), currency);
    }
    Matcher prefixed =
        PREFIXED.matcher(symbol.matches("[kmgt]b") ? symbol.toUpperCase(Locale.ROOT) : symbol);
    if (prefixed.matches()) {
      String base =
          requireNonNullElse(prefixed.group(3), requireNonNullElse(prefixed.group(4), ""));
      int steps =
          prefixed.group(1) == null
              ? 0
              : "KMGTP".indexOf(prefixed.group(1).toUpperCase(Locale.ROOT)) + 1;
      return new Quantity(
          digits,
          BigDecimal.valueOf(prefixed.group(2) == null ? 1000 : 1024).pow(steps),
          base.isEmpty() ? currency : base.equals("B") || base.startsWith("byte") ? "B" : "bit");
    }
    boolean known =
        suffix.equals("%") || DURATIONS.containsKey(suffix) || MEASURES.contains(suffix);
    return known && currency.isEmpty()
        ? new Quantity(digits, suffix.equals("%") ? new BigDecimal("0.01") : BigDecimal.ONE, suffix)
        : null;
  }

  /** Whether only the column can say in what unit it is to be read. */
  boolean isMeasure() {
    return DURATIONS.containsKey(unit) || MEASURES.contains(unit);
  }

  /** How many of that unit one of its own is; NaN if they do not convert. */
  double in(String other) {
    return unit.equals(other)
        ? 1
        : DURATIONS.getOrDefault(unit, Double.NaN) / DURATIONS.getOrDefault(other, Double.NaN);
  }
}
