package io.github.flinksprt.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.flinksprt.job.Main;
import io.github.flinksprt.job.io.Terminal;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** The built checkout, used as a person would. */
final class Checkout {
  static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
  private static final Path JAR = ROOT.resolve("flink-sprt-job/target/flink-sprt-standalone.jar");
  static final ObjectMapper JSON = new ObjectMapper();

  private Checkout() {}

  record Outcome(int exit, String out, String err) {}

  /** The standalone jar in a process of its own. */
  static ProcessBuilder standalone(String... arguments) {
    return java("-XX:SharedArchiveFile=" + LoadedClasses.ARCHIVE, arguments);
  }

  private static ProcessBuilder java(String option, String... arguments) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                option,
                "-jar",
                JAR.toString()));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command);
  }

  /**
   * The classes that a run loads, archived once for each build. That takes a third off every start.
   */
  private static final class LoadedClasses {
    static final Path ARCHIVE = Path.of("target/standalone.jsa").toAbsolutePath();

    static {
      try (FileChannel lock = FileChannel.open(Path.of(ARCHIVE + ".lock"), CREATE, WRITE)) {
        lock.lock();
        if (ARCHIVE.toFile().lastModified() < JAR.toFile().lastModified()) {
          Path input =
              Files.writeString(ARCHIVE.resolveSibling("standalone.csv"), "t,x\n2026-01-01,1\n");
          Path config =
              Files.writeString(
                  ARCHIVE.resolveSibling("standalone.yaml"),
                  "time: t\nmonitors: [{name: m, test: conformal, value: x}]");
          Outcome outcome =
              finish(
                  java(
                      "-XX:ArchiveClassesAtExit=" + ARCHIVE,
                      "run",
                      "--config",
                      config.toString(),
                      "--input",
                      input.toString()),
                  ARCHIVE.getParent());
          assertThat(outcome.exit).as(outcome.err).isZero();
        }
      } catch (IOException | InterruptedException e) {
        throw new IllegalStateException(e);
      }
    }
  }

  static Outcome finish(ProcessBuilder builder, Path scratch)
      throws IOException, InterruptedException {
    Path out = Files.createTempFile(scratch, "out", "");
    Path err = Files.createTempFile(scratch, "err", "");
    Process process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    try {
      return new Outcome(process.waitFor(), Files.readString(out), Files.readString(err));
    } finally {
      process.destroyForcibly();
    }
  }

  /** A command in this process. */
  static Outcome run(String input, String... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int exit =
        Main.run(
            new Terminal(
                new ByteArrayInputStream(input.getBytes(UTF_8)),
                out,
                new PrintStream(err, true, UTF_8),
                false),
            arguments);
    return new Outcome(exit, out.toString(UTF_8), err.toString(UTF_8));
  }

  /** What the records decide as a file, without what the end of the input adds. */
  static List<String> decisionsOfFile(Path config, List<String> records)
      throws IOException, InterruptedException {
    Path input =
        Files.write(Files.createTempFile(config.getParent(), "records", ".jsonl"), records);
    Outcome outcome =
        finish(
            standalone("run", "--config", config.toString(), "--input", input.toString()),
            config.getParent());
    assertThat(outcome.exit).as(outcome.err).isZero();
    return outcome.out.lines().filter(event -> !event.contains("\"UNDECIDED\"")).toList();
  }

  /** The named fields of each JSON object, joined by spaces. */
  static List<String> fields(List<String> objects, String... names) throws IOException {
    List<String> lines = new ArrayList<>();
    for (String text : objects) {
      JsonNode object = JSON.readTree(text);
      lines.add(
          Arrays.stream(names)
              .map(name -> object.path(name).asText())
              .collect(Collectors.joining(" ")));
    }
    return lines;
  }
}
