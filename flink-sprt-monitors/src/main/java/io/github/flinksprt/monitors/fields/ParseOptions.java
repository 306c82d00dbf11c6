package io.github.flinksprt.monitors.fields;

import io.github.flinksprt.monitors.text.Text;
import io.github.flinksprt.monitors.yaml.Section;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The encoding, decimal mark, date order, epoch unit and time zone with which records are parsed.
 */
public record ParseOptions(
    @Nullable String encoding, Decimal decimal, DateOrder dateOrder, Epoch epoch, ZoneId zone)
    implements Serializable {
  public enum Decimal {
    AUTO,
    POINT,
    COMMA
  }

  public enum DateOrder {
    AUTO,
    DAY_FIRST,
    MONTH_FIRST
  }

  /** What a time that is a bare number counts. */
  public enum Epoch {
    AUTO,
    SECONDS,
    MILLISECONDS,
    SPREADSHEET_DAYS
  }

  public static final ParseOptions DEFAULT =
      new ParseOptions(null, Decimal.AUTO, DateOrder.AUTO, Epoch.AUTO, ZoneOffset.UTC);

  public static ParseOptions read(Section section) {
    section.allowOnly(List.of("encoding", "decimal", "date-order", "epoch", "time-zone"));
    String encoding = section.textOrNull("encoding");
    if (encoding != null
        && !(encoding.matches("\\p{Alnum}[\\w.:+-]*") && Charset.isSupported(encoding))) {
      throw section.error(
          "encoding",
          "encoding must be a name such as windows-1251 or Shift_JIS, but is "
              + Text.quote(encoding)
              + ".");
    }
    try {
      ZoneId zone =
          section.has("time-zone") ? ZoneId.of(section.text("time-zone")) : ZoneOffset.UTC;
      return new ParseOptions(
          encoding,
          section.constant("decimal", Decimal.AUTO),
          section.constant("date-order", DateOrder.AUTO),
          section.constant("epoch", Epoch.AUTO),
          zone);
    } catch (DateTimeException e) {
      throw section.error(
          "time-zone",
          "time-zone must be a name such as Europe/Berlin or an offset such as +02:00, but is "
              + Text.quote(section.text("time-zone"))
              + ".");
    }
  }
}
