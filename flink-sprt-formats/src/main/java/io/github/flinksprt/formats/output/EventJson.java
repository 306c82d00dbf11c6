package io.github.flinksprt.formats.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import io.github.flinksprt.Result;
import io.github.flinksprt.Scorecard;
import io.github.flinksprt.engine.spi.Lifts;
import io.github.flinksprt.engine.spi.MonitorEvent;
import io.github.flinksprt.engine.spi.OpeningAlarm;
import io.github.flinksprt.flink.Decision;
import io.github.flinksprt.flink.Recovered;
import io.github.flinksprt.flink.Verdict;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;

/** Writes events and dead letters as JSON. Frozen: their field names are public. */
public final class EventJson {
  /** Content beyond this is cut. */
  private static final int LONGEST_CONTENT = 128 << 10;

  private EventJson() {}

  private static void number(
      JsonGenerator json, String name, OptionalDouble value, boolean evenIfEmpty)
      throws IOException {
    if (evenIfEmpty || value.isPresent()) {
      JsonWriter.number(json, name, value.orElse(Double.NaN));
    }
  }

  /** Without {@code withTime}, an event's time is not from the data, and is left out. */
  public static byte[] event(MonitorEvent event, boolean withTime) {
    return JsonWriter.object(json -> writeEvent(json, event, withTime));
  }

  public static void writeEvent(JsonGenerator json, MonitorEvent event, boolean withTime)
      throws IOException {
    json.writeStringField("id", event.id());
    json.writeStringField("monitor", event.monitor());
    json.writeStringField("key", event.key());
    json.writeStringField("type", type(event));
    if (event instanceof Recovered recovered) {
      writeRecovered(json, recovered);
    } else if (event instanceof Verdict verdict) {
      writeVerdict(json, verdict);
    } else {
      writeDecision(json, OpeningAlarm.unwrap(event));
      if (event instanceof OpeningAlarm) {
        json.writeBooleanField("recovery", true);
      }
    }
    if (withTime && event.time().isPresent()) {
      json.writeStringField("time", event.time().get().toString());
    }
  }

  private static void writeRecovered(JsonGenerator json, Recovered event) throws IOException {
    json.writeStringField("reason", event.reason());
    json.writeStringField("alarm", event.alarm());
    json.writeNumberField("seen", event.seen());
    number(json, "value", event.value(), true);
    number(json, "expected", event.expected(), true);
  }

  private static void writeDecision(JsonGenerator json, Decision decision) throws IOException {
    if (decision.reason().isPresent()) {
      json.writeStringField("reason", decision.reason().get());
    }
    json.writeNumberField("run", decision.run());
    json.writeNumberField("n", decision.n());
    json.writeNumberField("seen", decision.seen());
    if (decision.type() == Result.Type.ALARM || decision.statistic().isPresent()) {
      number(json, "statistic", decision.statistic(), true);
    } else {
      number(json, "e_value", decision.eValue(), true);
      number(json, "log_e_value", decision.logEValue(), true);
      number(json, "p_value", decision.pValue(), true);
    }
    if (decision.direction().isPresent()) {
      json.writeStringField(
          "direction", decision.direction().get().name().toLowerCase(Locale.ROOT));
    }
    if (decision.value().isPresent()) {
      number(json, "value", decision.value(), true);
      number(json, "expected", decision.expected(), true);
    }
    if (decision.since().isPresent()) {
      json.writeNumberField("since", decision.since().getAsLong());
    }
    if (decision.arm().isPresent()) {
      json.writeStringField("arm", decision.arm().get());
    }
    boolean lift = Lifts.isOf(decision);
    number(json, "estimate", decision.estimate(), lift);
    number(json, "lower", decision.lower(), lift);
    number(json, "upper", decision.upper(), lift);
    if (!decision.arms().isEmpty()) {
      writeArms(json, decision.arms(), lift);
    }
  }

  private static void writeArms(JsonGenerator json, List<Result.Arm> arms, boolean withMeans)
      throws IOException {
    json.writeObjectFieldStart("arms");
    for (Result.Arm arm : arms) {
      json.writeObjectFieldStart(arm.name());
      json.writeNumberField("count", arm.count());
      number(json, "mean", arm.mean(), withMeans);
      json.writeEndObject();
    }
    json.writeEndObject();
  }

  private static void writeVerdict(JsonGenerator json, Verdict event) throws IOException {
    Scorecard card = event.scorecard();
    if (card.verdict().isPresent()) {
      json.writeStringField("verdict", card.verdict().get());
    }
    json.writeStringField("arm", card.arm());
    json.writeNumberField("run", event.run());
    json.writeNumberField("n", card.n());
    json.writeNumberField("seen", card.seen());
    if (card.nextLook().isPresent()) {
      json.writeStringField("next_look", card.nextLook().get().toString());
    }
    if (card.doubtfulSplit()) {
      json.writeBooleanField("doubtful_split", true);
    }
    json.writeObjectFieldStart("metrics");
    for (Scorecard.Line line : card.metrics()) {
      json.writeObjectFieldStart(line.name());
      json.writeStringField("role", line.role());
      json.writeStringField("status", line.status());
      if (line.absolute()) {
        json.writeBooleanField("absolute", true);
      }
      number(json, "estimate", line.estimate(), true);
      number(json, "lower", line.lower(), true);
      number(json, "upper", line.upper(), true);
      writeArms(json, line.arms(), true);
      json.writeEndObject();
    }
    json.writeEndObject();
  }

  /** The event's field {@code type}. */
  public static String type(MonitorEvent event) {
    return event instanceof Verdict verdict
        ? verdict.type().name()
        : event instanceof Recovered ? "RECOVERED" : OpeningAlarm.unwrap(event).type().name();
  }

  /** {@code place} writes where the record was. */
  public static byte[] deadLetter(DeadLetter letter, JsonWriter.Body place) {
    return deadLetter(letter, place, Integer.MAX_VALUE);
  }

  /**
   * The same in at most that many bytes, if they hold the place. The content is cut first, and then
   * the reason.
   */
  public static byte[] deadLetter(DeadLetter letter, JsonWriter.Body place, int mostBytes) {
    int content =
        Math.min(Math.min(letter.content.length, LONGEST_CONTENT), Math.max(0, mostBytes));
    int reason = Math.min(letter.reason.length(), 16_000);
    while (true) {
      byte[] json = cut(letter, place, reason, content);
      if (json.length <= mostBytes || reason + content == 0) {
        return json;
      }
      if (content > reason / 8) {
        content = content * 3 / 4;
      } else {
        reason = reason * 3 / 4;
      }
    }
  }

  private static byte[] cut(DeadLetter letter, JsonWriter.Body place, int reason, int kept) {
    byte[] content = letter.content;
    return JsonWriter.object(
        json -> {
          json.writeStringField("reason", letter.reason.substring(0, reason));
          place.write(json);
          String text = new String(content, 0, kept, UTF_8);
          json.writeStringField("content", text);
          if (kept < content.length) {
            json.writeBooleanField("truncated", true);
          } else if (!Arrays.equals(text.getBytes(UTF_8), content)) {
            json.writeBinaryField("content_base64", content);
          }
        });
  }
}
