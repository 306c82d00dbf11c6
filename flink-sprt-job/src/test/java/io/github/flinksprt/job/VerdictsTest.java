package io.github.flinksprt.job;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.flinksprt.Experiment;
import io.github.flinksprt.Metric;
import io.github.flinksprt.flink.ExperimentStream;
import io.github.flinksprt.flink.Verdict;
import io.github.flinksprt.formats.output.EventJson;
import io.github.flinksprt.job.pipeline.FlinkOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whole experiments from files, in which a purchase names its user and no experiment. */
class VerdictsTest {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final long START = 1_767_571_200_000L;
  private static final long DAY = 86_400_000;
  private static final String SHOP =
      """
      key: experiment
      time: ts
      monitors:
        - name: shop
          test: experiment
          unit: user
          arm: arm
          control: old
          split: {old: 1, new: 1}
          window: 2 d
          progress-every: 100
          goals: [{name: spent, value: spent, cap: 2, mde: 0.3, lookback: 4 d}]
      """;

  /** Public, so that Flink treats it as a POJO. */
  public record Visit(long ts, String experiment, String user, String arm, double spent) {}

  @TempDir Path folder;

  private CommandRun run(String config, List<Visit> visits, String... more) throws IOException {
    String input =
        visits.stream()
            .map(visit -> JSON.valueToTree(visit).toString())
            .collect(Collectors.joining("\n"));
    Path file = Files.writeString(folder.resolve("visits.jsonl"), input);
    List<String> arguments = new ArrayList<>(List.of("--input", file.toString()));
    arguments.addAll(List.of(more));
    CommandRun run = CommandRun.of(folder, "run", config, null, arguments.toArray(String[]::new));
    assertThat(run.exit()).as(run.err()).isZero();
    return run;
  }

  /** Its times are dates, and its order is none. Search gains, and the banner does not. */
  private static List<Visit> visits() {
    Random random = new Random(1);
    List<Visit> visits = new ArrayList<>();
    for (int user = 0; user < 2000; user++) {
      long day = START + DAY * random.nextInt(10);
      boolean treated = random.nextBoolean();
      visits.add(new Visit(day, "search", "u" + user, treated ? "new" : "old", 0));
      visits.add(new Visit(day, "banner", "u" + user, random.nextBoolean() ? "new" : "old", 0));
      visits.add(
          new Visit(day, user < 50 ? "rare" : null, "u" + user, user < 50 ? "old" : null, 0));
      for (int after = -2; after < 3; after++) {
        if (random.nextDouble() < (treated && after >= 0 ? 0.5 : 0.3)) {
          visits.add(new Visit(day + DAY * after, null, "u" + user, null, 1));
        }
      }
    }
    Collections.shuffle(visits, random);
    return visits;
  }

  private static JsonNode withoutId(JsonNode event) {
    return ((ObjectNode) event).without("id");
  }

  @Test
  void anyParallelismAndTheJavaApiGiveTheSameVerdicts() throws Exception {
    List<Visit> visits = visits();
    CommandRun run = run(SHOP, visits);
    assertThat(run.events("VERDICT"))
        .map(event -> event.path("key").asText() + " " + event.path("verdict").asText())
        .containsExactlyInAnyOrder("search ship", "banner no-gain", "rare broken");
    assertThat(run.err()).contains("0 dead letters").doesNotContain("WARNING");
    assertThat(run(SHOP, visits, "--parallelism", "4").events())
        .containsExactlyInAnyOrderElementsOf(run.events());

    Experiment shop =
        Experiment.of("old", Map.of("old", 1, "new", 1))
            .window(Duration.ofDays(2))
            .progressEvery(100)
            .goal(Metric.of("spent").cap(2).mde(0.3).lookback(Duration.ofDays(4)));
    DataStream<Visit> stream =
        FlinkOptions.embedded(new Configuration(), 2)
            .fromData(visits)
            .assignTimestampsAndWatermarks(
                WatermarkStrategy.<Visit>forBoundedOutOfOrderness(Duration.ofDays(20))
                    .withTimestampAssigner((visit, none) -> visit.ts()));
    List<JsonNode> fromJava = new ArrayList<>();
    for (Verdict event :
        ExperimentStream.<Visit>of(
                shop,
                (visit, into) ->
                    into.key(visit.experiment())
                        .unit(visit.user())
                        .arm(visit.arm())
                        .value("spent", visit.spent()))
            .name("shop")
            .undecidedAtEnd()
            .apply(stream, "shop")
            .verdicts()
            .executeAndCollect(1000)) {
      fromJava.add(withoutId(JSON.readTree(EventJson.event(event, true))));
    }
    assertThat(fromJava)
        .containsExactlyInAnyOrderElementsOf(
            run.events().stream().map(VerdictsTest::withoutId).toList());
  }

  @Test
  void shippingOnAGuardrailThatMatchesNothingIsWarnedOf() throws IOException {
    StringBuilder requests = new StringBuilder("service,arm,status\n");
    Random random = new Random(1);
    for (int i = 0; i < 4000; i++) {
      requests.append(random.nextBoolean() ? "api,old," : "api,new,");
      requests.append(random.nextInt(100) == 0 ? "error\n" : "ok\n");
    }
    Path input = Files.writeString(folder.resolve("requests.csv"), requests);
    for (String status : List.of("error", "eror")) {
      String config =
          """
          key: service
          monitors:
            - name: canary
              test: experiment
              arm: arm
              control: old
              split: {old: 1, new: 1}
              guardrails:
                - {name: errors, value: {when: {status: %s}}, cap: 1, better: lower,
                   margin: {absolute: 0.05}}
          """
              .formatted(status);
      CommandRun run = CommandRun.of(folder, "run", config, null, "--input", input.toString());

      assertThat(run.events())
          .as(run.err())
          .map(event -> event.path("verdict").asText())
          .containsExactly("ship");
      assertThat(run.err().contains("shipped with a guardrail that is 0 in both arms: errors."))
          .as(run.err())
          .isEqualTo(status.equals("eror"));
    }
  }

  @Test
  void unitsThatNeverMeetAreWarnedOf() throws IOException {
    List<Visit> visits =
        List.of(
            new Visit(START, "search", "7", "old", 0),
            new Visit(START + DAY, null, "user-7", null, 1),
            new Visit(START + 3 * DAY, null, "user-8", null, 1));

    assertThat(run(SHOP, visits).err())
        .contains(
            "2 outcomes outside every window", "WARNING: no outcome falls in any unit's window");
  }

  @Test
  void aFileOfOrdersNeedsNoColumnForTheKeyButAWhereThatShutsThemOutIsWarnedOf() throws IOException {
    Path exposures =
        Files.writeString(
            folder.resolve("exposures.csv"), "ts,experiment,user,arm\n2026-01-05,search,7,old\n");
    Path orders =
        Files.writeString(
            folder.resolve("orders.csv"), "ts,user,spent\n2026-01-06,7,1.5\n2026-01-09,8,1\n");
    String[] inputs = {"--input", exposures.toString(), "--input", orders.toString()};

    CommandRun run = CommandRun.of(folder, "run", SHOP, null, inputs);
    assertThat(run.events())
        .as(run.err())
        .map(event -> event.at("/metrics/spent/arms/old").toString())
        .containsExactly("{\"count\":1,\"mean\":1.5}");
    assertThat(
            CommandRun.of(folder, "run", SHOP + "    where: {experiment: search}", null, inputs)
                .err())
        .contains("WARNING: no outcome falls in any unit's window");
  }
}
