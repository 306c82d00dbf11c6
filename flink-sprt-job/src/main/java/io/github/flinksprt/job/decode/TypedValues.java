package io.github.flinksprt.job.decode;

import io.github.flinksprt.monitors.fields.Field;
import io.github.flinksprt.monitors.fields.UnusableException;
import io.github.flinksprt.monitors.text.Text;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.UUID;

/** Sets a field from the logical types that the binary formats share. */
final class TypedValues {
  private static final int LONGEST_DECIMAL = 512;

  private TypedValues() {}

  /**
   * A {@code local} time has no zone, so it goes on as text, to which the config's zone applies.
   */
  static void setTime(long millis, boolean local, Field field) {
    if (local) {
      field.setText(
          LocalDateTime.ofInstant(Instant.ofEpochMilli(millis), ZoneOffset.UTC).toString());
    } else {
      field.setTime(millis);
    }
  }

  static void setDate(long days, Field field) {
    field.setText(LocalDate.ofEpochDay(days).toString());
  }

  /** {@code unscaled} is in two's complement, with the highest byte first. */
  static void setDecimal(byte[] unscaled, int scale, Field field) throws UnusableException {
    if (unscaled.length > LONGEST_DECIMAL || Math.abs((long) scale) > LONGEST_DECIMAL) {
      throw new UnusableException(Text.quote(field.path) + " is a decimal with too many digits");
    }
    field.setDecimal(
        new BigDecimal(unscaled.length == 0 ? BigInteger.ZERO : new BigInteger(unscaled), scale));
  }

  static void setUnsigned(long value, Field field) {
    if (value >= 0) {
      field.setLong(value);
    } else {
      field.setDecimal(new BigDecimal(Long.toUnsignedString(value)));
    }
  }

  static void setBytes(byte[] bytes, boolean uuid, Field field) {
    ByteBuffer halves = ByteBuffer.wrap(bytes);
    field.setText(
        uuid && bytes.length == 16
            ? new UUID(halves.getLong(), halves.getLong()).toString()
            : KeyDecoder.plain(bytes));
  }
}
