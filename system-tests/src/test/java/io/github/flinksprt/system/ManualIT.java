package io.github.flinksprt.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksprt.examples.BiasedScales;
import io.github.flinksprt.examples.OwnTest;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The manual's configs, Java and commands work as written, and its links lead somewhere. */
class ManualIT {
  private static final String PROGRAM =
      """
      import io.github.flinksprt.*;
      import io.github.flinksprt.flink.*;
      import java.time.Duration;
      import java.util.*;
      import org.apache.flink.api.common.eventtime.WatermarkStrategy;
      import org.apache.flink.configuration.Configuration;
      import org.apache.flink.streaming.api.datastream.*;
      import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
      import org.apache.flink.util.OutputTag;

      public class Snippet {
        public record Reading(String sensor, double value, double forecast, long time) {}
        public record Visit(String experiment, String user, String variant, double spent, long time) {}

        public static int run() throws Exception {
          var env = io.github.flinksprt.job.pipeline.FlinkOptions.embedded(io.github.flinksprt.job.pipeline.FlinkOptions.defaults(), 1);
          DataStream<Reading> readings = env.fromData(new Reading("a", 19, 0, 1), new Reading("a", 8, 0, 2))
              .assignTimestampsAndWatermarks(WatermarkStrategy.<Reading>forMonotonousTimestamps().withTimestampAssigner((r, t) -> r.time()));
          DataStream<Visit> visits = env.fromData(new Visit("e", "u", "A", 3, 1))
              .assignTimestampsAndWatermarks(WatermarkStrategy.<Visit>forMonotonousTimestamps().withTimestampAssigner((v, t) -> v.time()));
          double[] values = {9, 8};
          %s
        }
      }
      """;

  @TempDir Path folder;

  static List<String> configs() throws IOException {
    List<String> configs = Manual.blocks("yaml");
    try (Stream<Path> samples = Files.list(Checkout.ROOT.resolve("examples/configs"))) {
      for (Path sample : samples.toList()) {
        configs.add(Files.readString(sample));
      }
    }
    return configs;
  }

  static List<String> snippets() throws IOException {
    return Manual.blocks("java");
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("configs")
  void configIsValid(String config) throws IOException {
    assertThat(
            Checkout.run(
                    "",
                    "check",
                    "--config",
                    Files.writeString(folder.resolve("config.yaml"), config).toString())
                .err())
        .isEmpty();
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("snippets")
  void javaRunsAndDecides(String snippet) throws Exception {
    String ending =
        snippet.contains(" decisions =")
            ? "return decisions.executeAndCollect(10).size();"
            : "return evaluator.isStopped(state) ? 1 : 0;";
    Path source =
        Files.writeString(folder.resolve("Snippet.java"), PROGRAM.replace("%s", snippet + ending));
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int exit =
        javax.tools.ToolProvider.getSystemJavaCompiler()
            .run(
                null,
                null,
                errors,
                "-proc:none",
                "-cp",
                System.getProperty("java.class.path"),
                source.toString());
    assertThat(exit).as(errors.toString(UTF_8)).isZero();
    // The embedded cluster's threads must find the snippet's classes too, so it gets a JVM of its
    // own.
    Path main =
        Files.writeString(
            folder.resolve("Run.java"),
            "class Run { public static void main(String[] a) throws Exception {"
                + " System.exit(Snippet.run() > 0 ? 0 : 3); } }");
    Checkout.Outcome outcome =
        Checkout.finish(
            new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                folder + File.pathSeparator + System.getProperty("java.class.path"),
                main.toString()),
            folder);
    assertThat(outcome.exit()).as(outcome.err()).isZero();
  }

  /** Each line of the README that starts the launcher, from a folder that has only the samples. */
  @Test
  void theReadmesCommandsWork() throws Exception {
    for (String name : List.of("bin", "examples")) {
      Files.createSymbolicLink(folder.resolve(name), Checkout.ROOT.resolve(name));
    }
    StringBuilder output = new StringBuilder();
    for (String line :
        Files.readString(Checkout.ROOT.resolve("README.md"))
            .replace("\\\n", "")
            .lines()
            .filter(text -> text.startsWith("bin/flink-sprt "))
            .toList()) {
      Checkout.Outcome outcome =
          Checkout.finish(new ProcessBuilder("sh", "-c", line).directory(folder.toFile()), folder);
      assertThat(outcome.exit()).as(line + "\n" + outcome.err()).isZero();
      assertThat(outcome.err()).doesNotContain("WARN", "INFO", "SLF4J", "Exception", "Building");
      output.append(outcome.out());
    }
    assertThat(output)
        .contains(
            "\"key\":\"checkout\",\"type\":\"VERDICT\",\"verdict\":\"ship\"",
            "\"key\":\"banner\",\"type\":\"VERDICT\",\"verdict\":\"no-gain\"",
            "\"key\":\"search\",\"type\":\"VERDICT\",\"verdict\":\"roll-back\"",
            "\"key\":\"sensor-03\",\"type\":\"ALARM\"",
            "\"key\":\"web-2\",\"type\":\"ALARM\"",
            "\"key\":\"south\",\"type\":\"ALARM\"");
  }

  @Test
  void theExampleProgramsRun() throws Exception {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    PrintStream before = System.out;
    System.setOut(new PrintStream(out, true, UTF_8));
    try {
      BiasedScales.main(new String[0]);
      OwnTest.main(new String[0]);
    } finally {
      System.setOut(before);
    }
    assertThat(out.toString(UTF_8)).contains("heavy REJECT", "true FUTILITY");
    assertThat(
            Pattern.compile("after ([\\d.]+)")
                .matcher(out.toString(UTF_8))
                .results()
                .map(size -> Double.valueOf(size.group(1)))
                .toList())
        .hasSize(2)
        .isSorted();
  }

  @Test
  void linksLeadSomewhere() throws IOException {
    for (Path page : Manual.pages()) {
      Pattern.compile("]\\(([^)#:]+)[)#]")
          .matcher(Files.readString(page))
          .results()
          .forEach(link -> assertThat(page.resolveSibling(link.group(1))).exists());
    }
  }
}
