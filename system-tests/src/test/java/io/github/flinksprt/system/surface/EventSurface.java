package io.github.flinksprt.system.surface;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.flinksprt.formats.output.DeadLetter;
import io.github.flinksprt.formats.output.EventJson;
import io.github.flinksprt.kafka.sink.OutputRecords;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The fields of the events and dead letters that are written, and the words that they hold. */
final class EventSurface {
  private static final ObjectMapper JSON = new ObjectMapper();

  private EventSurface() {}

  static List<String> lines(SampleRun run) throws IOException {
    List<String> lines = new ArrayList<>();
    for (String text : run.events()) {
      JsonNode event = JSON.readTree(text);
      fields("event ", event).forEach(line -> lines.add(line.replaceAll("\\.[AB]\\b", ".ARM")));
      for (String name : List.of("type", "reason", "direction", "verdict")) {
        if (event.has(name)) {
          lines.add("event " + name + " = " + event.get(name).asText());
        }
      }
    }
    for (String letter : run.deadLetters()) {
      lines.addAll(fields("file-letter ", JSON.readTree(letter)));
    }
    for (byte[] content : List.of(new byte[200_000], new byte[] {-1})) {
      DeadLetter letter = new DeadLetter();
      letter.content = content;
      byte[] json =
          EventJson.deadLetter(letter, OutputRecords.origin(letter, run.config().kafka()));
      lines.addAll(fields("kafka-letter ", JSON.readTree(json)));
    }
    return lines;
  }

  /** The path and the type of each field that is not null. */
  static List<String> fields(String prefix, JsonNode object) {
    List<String> lines = new ArrayList<>();
    for (var field : object.properties()) {
      String path = prefix + field.getKey();
      JsonNode value = field.getValue();
      if (!value.isNull()) {
        lines.add(path + ": " + value.getNodeType().name().toLowerCase(Locale.ROOT));
        lines.addAll(fields(path + ".", value));
      }
      if (value.isArray()) {
        value.forEach(item -> lines.addAll(fields(path + "[].", item)));
      }
    }
    return lines;
  }
}
