package io.github.flinksprt.system.surface;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksprt.job.Main;
import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.job.config.ConfigReader;
import io.github.flinksprt.job.io.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/** A run over a file that gives every kind of event, and a dead letter. */
record SampleRun(Config config, List<String> events, List<String> deadLetters) {
  private static final String CONFIG =
      """
      key: k
      time: t
      kafka: {bootstrap-servers: b, input: in, output: out}
      monitors:
        - {name: up, value: x, test: gaussian, h0: -1, h1: 0, sd: 1}
        - {name: down, value: x, test: gaussian, h0: 1, h1: 0, sd: 1}
        - {name: futile, value: x, test: gaussian, h0: 0, h1: 1, sd: 1, beta: 0.2}
        - {name: short, value: x, test: gaussian, h0: 0, h1: 0.01, sd: 1, max-samples: 5}
        - {name: wider, value: x, test: variance, h0: 0.2, h1: 1, mean: 0}
        - {name: narrower, value: x, test: variance, h0: 5, h1: 1, mean: 0}
        - {name: alarm, value: x, test: gaussian, h0: -1, h1: 0, sd: 1, false-alarm-every: 100}
        - {name: outage, value: z, test: anomaly, false-alarm-every: 1 d, recovery: true}
        - {name: level, value: x, test: interval, sd: 1, tight-at: 100, progress-every: 100}
        - {name: lift, value: y, test: ab, arm: a, control: A, split: {A: 1, B: 1}, progress-every: 100}
        - {name: skewed, value: y, test: ab, arm: a, control: A, split: {A: 9, B: 1}}
        - {name: split, test: srm, arm: a, split: {A: 9, B: 1}}
        - {name: whole, test: experiment, arm: a, control: A, split: {A: 1, B: 1}, decide-every: 3 h, progress-every: 50,
           guardrails: [{name: M, value: y, cap: 1, margin: {absolute: 0.3}}]}
        - {name: doubted, test: experiment, arm: a, control: A, split: {A: 2, B: 1}, progress-every: 5, goals: [{name: M, value: y, cap: 1}]}
      flink:
      """;

  static SampleRun in(Path folder) throws IOException {
    StringBuilder text = new StringBuilder(CONFIG);
    MonitorMetrics.options("job")
        .forEach((name, value) -> text.append("  " + name + ": '" + value + "'\n"));
    Path config = Files.writeString(folder.resolve("config.yaml"), text);
    Path letters = folder.resolve("letters.jsonl");
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int exit =
        Main.run(
            new Terminal(
                InputStream.nullInputStream(), out, new PrintStream(err, true, UTF_8), false),
            "run",
            "--config=" + config,
            "--input=" + Files.write(folder.resolve("in.jsonl"), records()),
            "--dead-letters=" + letters);
    assertThat(exit).as(err.toString(UTF_8)).isZero();
    return new SampleRun(
        ConfigReader.read(config),
        out.toString(UTF_8).lines().toList(),
        Files.readAllLines(letters));
  }

  /** The last is junk, and too long for a dead letter. */
  private static List<String> records() {
    Random random = new Random(1);
    List<String> records = new ArrayList<>();
    for (int i = 0; i < 1000; i++) {
      records.add(
          String.format(
              Locale.ROOT,
              "{\"k\":\"k\",\"t\":%d,\"x\":%.3f,\"y\":%d,\"z\":%d,\"a\":\"%s\"}",
              1_700_000_000 + 60 * i,
              random.nextGaussian(),
              random.nextInt(2),
              i == 900 ? 0 : 1000 + i % 3,
              random.nextBoolean() ? "A" : "B"));
    }
    records.add("x".repeat(200_000));
    return records;
  }
}
