package io.github.flinksprt.monitors.text;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a Kafka record, other than its value, that a config can name. Frozen: their paths
 * are part of stored fingerprints.
 */
public final class KafkaField {
  public static final String KEY = path("kafka", "key");
  public static final String TIMESTAMP = path("kafka", "timestamp");
  public static final String TOPIC = path("kafka", "topic");

  private static final String HEADER = "{header: ";

  private KafkaField() {}

  /** The path of {@code {source: name}}, which is also how messages show it. */
  public static String path(String source, String name) {
    return "{" + source + ": " + name + "}";
  }

  /** The header that the path names, or null. */
  public static @Nullable String header(String path) {
    return path.startsWith(HEADER) && path.endsWith("}")
        ? path.substring(HEADER.length(), path.length() - 1)
        : null;
  }

  public static boolean isOne(String path) {
    return List.of(KEY, TIMESTAMP, TOPIC).contains(path) || header(path) != null;
  }
}
