package io.github.flinksprt.job.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.flinksprt.monitors.fields.Field;
import io.github.flinksprt.monitors.fields.UnusableException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads the bytes of a Kafka record's key or header as one value. */
public final class KeyDecoder {
  /** A part that is null keeps its place, and one that only another schema has does not. */
  private static final String NOT_IN_KEY = "\0";

  private final List<Field> parts = new ArrayList<>();
  private final @Nullable MessageDecoder framed;

  /**
   * With {@code schemas}, a framed key is read as its schema says. The values of one that has
   * several are joined by bars.
   */
  public KeyDecoder(@Nullable SchemaSource schemas) {

    framed =
        schemas == null
            ? null
            : new MessageDecoder(PathNode.withEveryMember(parts), List.of(), schemas);
  }

  /** Returns false if the key's schema is still awaited. */
  public boolean read(byte @Nullable [] bytes, Field into) throws UnusableException {
    if (bytes != null && framed != null && MessageDecoder.isFramed(bytes)) {
      try {
        for (Field part : parts) {
          part.kind = Field.Kind.ABSENT;
          part.text = NOT_IN_KEY;
        }
        boolean ready = framed.read(bytes);
        // Only a flat key can be written as one value.
        if (parts.stream().skip(1).anyMatch(part -> part.kind == Field.Kind.NESTED)) {
          into.set(Field.Kind.NESTED);
          return ready;
        }
        into.setText(
            parts.stream()
                .filter(part -> !part.text.equals(NOT_IN_KEY))
                .map(part -> part.text)
                .collect(Collectors.joining("|")));
        return ready;
      } catch (UnusableException e) {
        // A whole number in binary starts with a zero byte too.
        if (bytes.length != Long.BYTES) {
          throw new UnusableException("in its key, " + e.reason());
        }
      }
    }
    into.setText(bytes == null ? "" : plain(bytes));
    return true;
  }

  /**
   * Text, without the quotes of a JSON string; else what Kafka's integer serializers write; else
   * hexadecimal.
   */
  static String plain(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    if (text.chars().noneMatch(c -> c < ' ' || c == 0xfffd)) {
      boolean quoted =
          text.length() > 1 && text.charAt(0) == '"' && text.indexOf('"', 1) == text.length() - 1;
      return quoted ? text.substring(1, text.length() - 1) : text;
    }
    return bytes.length == Integer.BYTES || bytes.length == Long.BYTES
        ? new BigInteger(bytes).toString()
        : HexFormat.of().formatHex(bytes);
  }
}
