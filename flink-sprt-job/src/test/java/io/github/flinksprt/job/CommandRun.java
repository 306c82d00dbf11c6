package io.github.flinksprt.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.flinksprt.job.io.Terminal;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** One command, run in this process on a config and perhaps on standard input. */
record CommandRun(int exit, String out, String err) {
  private static final ObjectMapper JSON = new ObjectMapper();

  static CommandRun of(Path folder, String command, String config, String input, String... more)
      throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    List<String> arguments =
        new ArrayList<>(
            List.of(
                command,
                "--config",
                Files.writeString(folder.resolve("config.yaml"), config).toString()));
    if (input != null) {
      arguments.addAll(List.of("--input", "-"));
    }
    arguments.addAll(List.of(more));
    Terminal terminal =
        new Terminal(
            new ByteArrayInputStream(String.valueOf(input).getBytes(UTF_8)),
            out,
            new PrintStream(err, true, UTF_8),
            false);
    return new CommandRun(
        Main.run(terminal, arguments.toArray(String[]::new)),
        out.toString(UTF_8),
        err.toString(UTF_8));
  }

  List<JsonNode> events() throws IOException {
    return JSON.readerFor(JsonNode.class).<JsonNode>readValues(out).readAll();
  }

  List<JsonNode> events(String type) throws IOException {
    return events().stream().filter(event -> event.path("type").asText().equals(type)).toList();
  }
}
