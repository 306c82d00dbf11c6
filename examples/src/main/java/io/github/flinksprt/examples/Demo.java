package io.github.flinksprt.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.flinksprt.job.Main;
import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.monitors.text.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import org.apache.flink.util.FileUtils;
import org.jspecify.annotations.Nullable;

/** Sample data through a real broker and Flink, and the decisions read back. */
final class Demo {
  private final Terminal terminal;

  Demo(Terminal terminal) {
    this.terminal = terminal;
  }

  int run(@Nullable Path report) throws Exception {
    Path folder = Files.createTempDirectory("flink-sprt-demo-");
    terminal.say("Starting a Kafka broker on this machine.");
    try (LocalBroker broker = LocalBroker.start()) {
      Topics topics = new Topics(broker.address());
      Path config = prepare(topics, folder);
      terminal.say(
          "Wrote "
              + Text.count(DemoTraffic.send(topics, "events"))
              + " records:\n"
              + DemoTraffic.STORY.indent(2).stripTrailing());

      List<String> arguments =
          new ArrayList<>(
              List.of(
                  "run",
                  "--config",
                  config.toString(),
                  "--bounded",
                  "--checkpoints",
                  folder.toString()));
      if (report != null) {
        arguments.addAll(List.of("--report", report.toString()));
      }
      int exit = Main.run(terminal, arguments.toArray(String[]::new));
      if (exit == 0) {
        show(topics.values("decisions"));
      }
      return exit;
    } finally {
      FileUtils.deleteDirectory(folder.toFile());
    }
  }

  /** Creates the output topics, and returns the config that it has written into the folder. */
  static Path prepare(Topics topics, Path folder)
      throws IOException, ExecutionException, InterruptedException {
    topics.create("decisions", 1);
    topics.create("decisions-dead-letters", 1);
    try (InputStream in = requireNonNull(Demo.class.getResourceAsStream("/demo.yaml"))) {
      return Files.writeString(
          folder.resolve("demo.yaml"),
          new String(in.readAllBytes(), UTF_8).replace("localhost:9092", topics.servers()));
    }
  }

  /** The events go to standard output as they are, and then in a line each to standard error. */
  private void show(List<String> events) throws IOException {
    ObjectMapper json = new ObjectMapper();
    List<String> lines = new ArrayList<>();
    int open = 0;
    terminal.say("\nDecisions, read back from the topic 'decisions':");
    for (String text : events) {
      JsonNode event = json.readTree(text);
      String type = event.path("type").asText();
      if (type.equals("UNDECIDED")) {
        open++;
      } else if (!type.equals("PROGRESS")) {
        terminal.print(text + "\n");
        lines.add(inShort(event));
      }
    }
    terminal.say("\nIn short:");
    lines.stream().sorted().forEach(terminal::say);
    terminal.say("The other " + open + " tests are still open.");
  }

  private static String inShort(JsonNode event) {
    boolean verdict = event.has("verdict");
    return String.format(
            Locale.ROOT,
            "  %-11s %-11s %-9s at %-11s %,6d  %s",
            event.path("monitor").asText(),
            event.path("key").asText(),
            event.path(verdict ? "verdict" : "type").asText(),
            verdict ? "exposure" : "observation",
            event.path("seen").asLong(),
            verdict ? metrics(event) : change(event))
        .stripTrailing();
  }

  private static String change(JsonNode event) {
    return event.path("direction").asText()
        + (event.has("value")
            ? String.format(
                Locale.ROOT,
                ", %.1f where %.1f was expected",
                event.path("value").asDouble(),
                event.path("expected").asDouble())
            : "");
  }

  private static String metrics(JsonNode event) {
    return event.path("metrics").properties().stream()
        .map(
            metric ->
                String.format(
                    Locale.ROOT,
                    "%s %+.1f%s (%s)",
                    metric.getKey(),
                    100 * metric.getValue().path("estimate").asDouble(),
                    metric.getValue().has("absolute") ? " points" : "%",
                    metric.getValue().path("status").asText()))
        .collect(Collectors.joining(", "));
  }
}
