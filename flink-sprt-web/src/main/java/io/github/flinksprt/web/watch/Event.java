package io.github.flinksprt.web.watch;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.web.page.Experiments;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * An event as it was read from the topic, with the fields that the page's server needs.
 *
 * @param json as it was written
 * @param written its Kafka timestamp
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Event(TestId test, EventType type, JsonNode fields, byte[] json, long written) {
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
  private static final int MOST_BYTES = 1 << 20;
  private static final Map<String, EventType> TYPES =
      Arrays.stream(EventType.values()).collect(Collectors.toMap(EventType::name, type -> type));

  /** Null for a record that is no event. */
  static @Nullable Event read(byte[] json, long written) {
    JsonNode fields = json.length > MOST_BYTES ? MissingNode.getInstance() : object(json);
    EventType type = TYPES.get(fields.path("type").asText());
    if (type == null
        || !fields.path("monitor").isTextual()
        || !fields.path("key").isTextual()
        || !(type == EventType.RECOVERED
            ? fields.path("alarm").isTextual()
            : fields.path("n").isIntegralNumber())
        || ((type == EventType.VERDICT || fields.has("metrics")) && !isWhole(type, fields))) {
      return null;
    }
    // Only a treatment is a test of its own. The arm in an event about the split changes from one
    // event to the next.
    String arm = fields.has("lower") || fields.has("metrics") ? fields.path("arm").asText() : "";
    return new Event(
        new TestId(
            fields.path("key").asText(), fields.path("monitor").asText().intern(), arm.intern()),
        type,
        fields,
        json,
        written);
  }

  /** Whether it has all that a scorecard is drawn from. */
  private static boolean isWhole(EventType type, JsonNode card) {
    JsonNode metrics = card.path("metrics");
    return card.path("arm").isTextual()
        && card.path("verdict").isTextual() == (type == EventType.VERDICT)
        && metrics.isObject()
        && metrics.valueStream().allMatch(metric -> metric.path("arms").isObject());
  }

  /**
   * Missing unless the bytes are one JSON object in UTF-8, which can stand as it is in a response.
   */
  static JsonNode object(byte[] json) {
    try {
      return json.length > 1 && json[0] == '{' && json[1] != 0
          ? JSON.readTree(json)
          : MissingNode.getInstance();
    } catch (IOException e) {
      return MissingNode.getInstance();
    }
  }

  boolean isDecision() {
    return type != EventType.PROGRESS && type != EventType.UNDECIDED;
  }

  boolean needsAttention() {
    return type == EventType.REJECT
        || type == EventType.ALARM
        || fields.path("reason").asText().equals("split")
        || Experiments.needsAttention(verdict());
  }

  /** Empty unless it is one. */
  String verdict() {
    return fields.path("verdict").asText();
  }

  /** Whether it is of a whole experiment. */
  boolean isScorecard() {
    return fields.has("metrics");
  }

  /** Whether it is an alarm that promises its recovery. Today's config cannot tell that. */
  boolean opensIncident() {
    return type == EventType.ALARM && fields.path("recovery").booleanValue();
  }

  /** The shelf that the kind of its monitor gives it, if any. */
  Optional<Standing.Shelf> shelf() {
    return isScorecard()
        ? Optional.of(Standing.Shelf.SCORECARDS)
        : Optional.of(Standing.Shelf.EXPERIMENTS).filter(any -> fields.has("arms"));
  }

  long run() {
    return fields.path("run").asLong();
  }

  long seen() {
    return fields.path("seen").asLong();
  }

  /** The time in the data, or {@link EventTime#NONE}. */
  long time() {
    try {
      return fields.has("time")
          ? Instant.parse(fields.path("time").asText()).toEpochMilli()
          : EventTime.NONE;
    } catch (DateTimeException | ArithmeticException e) {
      return EventTime.NONE;
    }
  }

  /** NaN if it has none. */
  double number(String name) {
    return fields.path(name).isNumber() ? fields.path(name).asDouble() : Double.NaN;
  }
}
