package io.github.flinksprt.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportIT {
  private static final String HOSTILE = "</script><img src=x onerror=alert(1)>";
  private static final String KEYS =
      "return [...document.querySelectorAll('#table tbody tr')].map(row =>"
          + " row.cells[0].textContent)";

  private static final String CUT_OFF_OR_EMPTY =
      """
      const rows = [...document.querySelectorAll('#table tbody tr')];
      return [...document.querySelectorAll('#table th')].filter((_, i) => rows.every(row => !row.cells[i].textContent)
        || rows.some(row => row.cells[i].scrollWidth > row.cells[i].clientWidth + 1)).map(title => title.textContent)
      """;

  /** For each chart, whether a hundredth of it has the shade of an incident. */
  private static final String SHADED =
      """
      return [...document.querySelectorAll('canvas')].map(canvas => {
        const pixels = new Uint32Array(canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.buffer);
        return pixels.filter(pixel => pixel === 0xffd5e6fd).length > pixels.length / 100;
      })
      """;

  /** A goal and a guardrail, whose event and plan each case changes in part. */
  private static final String SCORECARD =
      """
      const arms = (a, b) => ({A: {count: a, mean: 0.2}, B: {count: b, mean: 0.216}});
      const open = {status: 'open', estimate: 0, lower: -1, upper: 1};
      const card = (fields, goal, guardrail) => ({key: 'k', arm: 'B', n: 900, seen: 1000, ...fields, metrics: {
        errors: {role: 'guardrail', absolute: true, arms: arms(480, 500), ...open, ...guardrail},
        buys: {role: 'goal', arms: arms(440, 460), ...open, ...goal}}});
      const monitor = (plan, goal) => ({settings: {unit: 'user'}, plan: {alpha: 0.06, beta: 0.2, treatments: 1,
        overrides: [{key: 'wide', treatments: 3}], ...plan, metrics: [
          {name: 'buys', role: 'goal', lowerIsBetter: false, size: 0.1, absolute: false, window: 3600000, ...goal},
          {name: 'errors', role: 'guardrail', lowerIsBetter: true, size: 0.0125, absolute: true, window: 60000}]}});
      const line = (tell, i, event, of = monitor()) => tell(metricsOf(event, of)[i], event, of);
      """;

  @TempDir Path folder;

  private Path report(String name, String data, String key) throws IOException {
    return report(name, sample("configs", name), sample("data", data), key);
  }

  private static String sample(String kind, String name) throws IOException {
    return Files.readString(Checkout.ROOT.resolve("examples").resolve(kind).resolve(name));
  }

  /** The sample experiment, as ab takes it. */
  private Path reportOfAb() throws IOException {
    return report(
        "ab.yaml",
        """
        key: experiment
        time: ts
        monitors:
          - {name: conversion, test: ab, value: purchased, arm: variant, control: old, split: {old: 1, new: 1},
             mde: 0.3, beta: 0.2, unit: user, window: 1 h}
          - {name: split, test: srm, arm: variant, unit: user, split: {old: 1, new: 1}, alpha: 0.001}
        """,
        sample("data", "experiment.jsonl")
            .replace("\"event\":\"purchase\"", "\"experiment\":\"checkout\",\"purchased\":1"),
        "checkout");
  }

  private Path report(String name, String config, String data, String key) throws IOException {
    Path page = folder.resolve(name + ".html");
    Path monitors =
        Files.writeString(
            folder.resolve(name),
            config.replaceFirst("name: \\w+", "name: '<!--<script>{{script}}'"));
    String input = data.replace(key, HOSTILE);
    assertThat(
            Checkout.run(
                    input,
                    "run",
                    "--config",
                    monitors.toString(),
                    "--input",
                    "-",
                    "--report",
                    page.toString())
                .exit())
        .isZero();
    return page;
  }

  @Test
  void showsKeysAsTextWithNoErrorAndNoRequest() throws Exception {
    try (Browser browser = Browser.orSkip()) {
      for (Path page :
          List.of(
              reportOfAb(),
              report("metrics.yaml", "metrics.csv", "south"),
              report("readings.yaml", "readings.csv", "Oslo"))) {
        browser.open(page.toUri());
        assertThat(
                browser.evaluate(
                    "return [...document.querySelectorAll('#table a')].map(link =>"
                        + " link.hash).flatMap(hash => { location.hash = hash; onhashchange();"
                        + " return [...document.querySelectorAll('.plots')].map(row =>"
                        + " row.querySelectorAll('canvas').length); })"))
            .isNotEmpty()
            .allMatch(charts -> charts.asInt() == 2);
        assertThat(browser.evaluate(KEYS)).extracting(JsonNode::asText).contains(HOSTILE);
        assertThat(browser.evaluate(CUT_OFF_OR_EMPTY)).isEmpty();
        assertThat(browser.evaluate("return document.images.length").asInt()).isZero();
        assertThat(browser.console()).isEmpty();
        assertThat(browser.requests())
            .filteredOn(address -> !address.startsWith("data:"))
            .containsExactly(page.toUri().toString());
      }
      assertThat(
              browser
                  .evaluate(
                      "for (const _ of [1, 2]) { document.querySelector('#table th"
                          + " button').click(); }"
                          + KEYS)
                  .valueStream()
                  .map(JsonNode::asText)
                  .distinct())
          .containsExactly("Zürich", "Berlin", HOSTILE);
      assertThat(
              browser.evaluate(
                  "const search = document.getElementById('search'); search.value = 'BERL';"
                      + " search.oninput();"
                      + KEYS))
          .extracting(JsonNode::asText)
          .containsOnly("Berlin");
    }
  }

  /** Twelve hosts fall at 03:00 on the twelfth day. Two hours later all are back but the first. */
  private Path storm() throws IOException {
    Random random = new Random(1);
    StringBuilder input = new StringBuilder("ts,host,requests\n");
    int fall = 11 * 24 + 3;
    for (int hour = 0; hour < fall + 24; hour++) {
      for (int host = 0; host < 12; host++) {
        boolean down = hour >= fall && (hour < fall + 2 || host == 0);
        input.append(
            "%s,%s,%s\n"
                .formatted(
                    Instant.parse("2026-01-05T00:00:00Z").plusSeconds(3600L * hour),
                    host == 0 ? HOSTILE : "h" + host,
                    down ? 0 : 1000 + 10 * random.nextGaussian()));
      }
    }
    Path page = folder.resolve("storm.html");
    Path config =
        Files.writeString(
            folder.resolve("storm.yaml"),
            """
            key: host
            time: ts
            monitors:
              - {name: ending, test: anomaly, value: requests, false-alarm-every: 36500 d, recovery: true}
              - {name: plain, test: anomaly, value: requests, false-alarm-every: 36500 d}
            """);
    assertThat(
            Checkout.run(
                    input.toString(),
                    "run",
                    "--config",
                    config.toString(),
                    "--input",
                    "-",
                    "--report",
                    page.toString())
                .exit())
        .isZero();
    return page;
  }

  @Test
  void keysThatFallTogetherAreOneLineThatUnfoldsAndAnOpenIncidentIsShaded() throws Exception {
    try (Browser browser = Browser.orSkip()) {
      browser.open(storm().toUri());
      assertThat(
              browser.evaluate(
                  "return [...document.querySelectorAll('#attention summary')].map(line =>"
                      + " line.textContent)"))
          .extracting(JsonNode::asText)
          .containsExactly(
              "ending 12 hosts fell at 03:00 UTC. 1 is still open; 11 back to normal.",
              "plain 12 hosts fell at 03:00 UTC.");
      assertThat(
              browser
                  .evaluate(
                      "const keys = document.querySelector('#attention details'); keys.open = true;"
                          + " return [...keys.querySelectorAll('li')].map(line =>"
                          + " line.textContent)")
                  .valueStream()
                  .map(JsonNode::asText)
                  .toList())
          .hasSize(12)
          .satisfies(lines -> assertThat(lines.get(0)).startsWith("OPEN" + HOSTILE))
          .filteredOn(line -> line.matches("ENDED.* Ended at 2026-01-16 .* back to normal.*"))
          .hasSize(11);
      // Twelve hosts for twelve days, at one false alarm in 36,500 days.
      assertThat(browser.evaluate("return document.getElementById('chance').textContent").asText())
          .containsPattern("plain \\d+ alarms, of which up to 0.003\\d+ are expected by chance");
      assertThat(browser.evaluate(SHADED))
          .extracting(JsonNode::asBoolean)
          .containsExactly(true, true, false, false);
      assertThat(browser.evaluate("return document.images.length").asInt()).isZero();
      assertThat(browser.console()).isEmpty();
    }
  }

  /** Each line is an event's fields, the monitor's settings, and the sentence that they make. */
  @Test
  void eventsAreToldInWordsThatClaimNoMore() throws Exception {
    String script = script("sentences.js");
    try (Browser browser = Browser.orSkip()) {
      for (String line : Files.readAllLines(Path.of("src/test/resources/sentences.txt"))) {
        String[] parts = line.split(" \\| ", -1);
        assertThat(
                browser
                    .evaluate(
                        script
                            + "const arms = {A: {count: 4100}, B: {count: 4300}, C: {count: 9}};"
                            + " return sentence({monitor: 'conversion', run: 1, n: 40, "
                            + parts[0]
                            + "}, {watches: "
                            + parts[1].contains("false-alarm-every")
                            + ", settings: {"
                            + parts[1]
                            + "}});")
                    .asText())
            .isEqualTo(parts[2]);
      }
    }
  }

  /** Each line is an expression, and the sentences that it gives. */
  @Test
  void scorecardsAreToldInWordsThatClaimNoMore() throws Exception {
    String script = script("sentences.js") + script("verdicts.js") + SCORECARD;
    try (Browser browser = Browser.orSkip()) {
      for (String line : Files.readAllLines(Path.of("src/test/resources/scorecards.txt"))) {
        String[] parts = line.split(" \\| ", -1);
        assertThat(
                browser.evaluate(script + "return [" + parts[0] + "].flat().join(' ');").asText())
            .isEqualTo(parts[1]);
      }
      assertThat(browser.evaluate(script + "return pValue(0);").asText()).isEqualTo("< 1e-300");
    }
  }

  private static String script(String name) throws IOException {
    return Files.readString(
        Checkout.ROOT.resolve(
            "flink-sprt-web/src/main/resources/io/github/flinksprt/web/page/" + name));
  }
}
