package io.github.flinksprt.examples;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.dataformat.csv.CsvMapper;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import io.github.flinksprt.monitors.text.Failure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Writes sample files to topics, so that a config can be tried as a live job. */
public final class SampleFiles {
  private static final Pattern NAME = Pattern.compile("([A-Za-z0-9][\\w.-]*)\\.(csv|jsonl)");

  private SampleFiles() {}

  /** The topic for a file is its name without the ending. */
  static String topic(Path file) {
    Matcher name = NAME.matcher(String.valueOf(file.getFileName()));
    if (!name.matches()) {
      throw Failure.usage(
          "--load takes a .csv or .jsonl file whose name can be a topic's, but got " + file + ".");
    }
    if (!Files.isRegularFile(file)) {
      throw Failure.usage("There is no file " + file + ".");
    }
    return name.group(1);
  }

  /** Writes each row as a JSON record to a new topic, and returns how many there were. */
  public static int load(Path file, Topics topics) throws ExecutionException, InterruptedException {
    String topic = topic(file);
    List<String> records = records(file);
    topics.create(topic, 1);
    try (Producer<String, String> producer = topics.producer()) {
      for (Future<?> sent :
          records.stream()
              .map(record -> producer.send(new ProducerRecord<>(topic, record)))
              .toList()) {
        sent.get();
      }
    }
    return records.size();
  }

  private static List<String> records(Path file) {
    try {
      String text = Files.readString(file).replaceFirst("^\\uFEFF", "");
      if (file.toString().endsWith(".jsonl")) {
        return text.lines().filter(line -> !line.isBlank()).toList();
      }
      try (MappingIterator<JsonNode> rows =
          new CsvMapper()
              .readerFor(JsonNode.class)
              .with(CsvSchema.emptySchema().withHeader())
              .readValues(text)) {
        return rows.readAll().stream().map(JsonNode::toString).toList();
      }
    } catch (IOException e) {
      throw Failure.usage(
          "--load takes UTF-8, as JSON Lines or as CSV with commas and a header, and cannot read "
              + file
              + ": "
              + e.getMessage());
    }
  }
}
