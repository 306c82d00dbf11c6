package io.github.flinksprt.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands on the exports that teams have of their experiments. */
class ExperimentsTest {
  private static final String AB = "name: m, test: ab, value: v, arm: arm, control: A";
  private static final String EVEN = AB + ", split: {A: 1, B: 1}";
  private static final long DAY = 86_400;
  private static final long START = 1_767_571_200;

  @TempDir Path folder;

  private final Random random = new Random(1);

  private List<JsonNode> run(String settings, String input, String... more) throws IOException {
    CommandRun run = CommandRun.of(folder, "run", settings, input, more);
    assertThat(run.exit()).as(run.err()).isZero();
    return run.events();
  }

  private static String rows(String header, int count, IntFunction<String> row) {
    return IntStream.range(0, count)
        .mapToObj(row)
        .collect(Collectors.joining("\n", header + "\n", "\n"));
  }

  private int coin(double chance) {
    return random.nextDouble() < chance ? 1 : 0;
  }

  private static void assertWins(JsonNode event, double lift) {
    assertThat(event.path("type").asText() + " " + event.path("direction").asText())
        .isEqualTo("REJECT up");
    assertThat(event.path("lower").asDouble()).isPositive().isLessThan(lift);
    assertThat(event.path("upper").asDouble()).isGreaterThan(lift);
  }

  @Test
  void openWindowsDecideNothingAtAnyParallelism() throws IOException {
    int keys = 60;
    String input =
        rows(
            "k,ts,user,arm,v",
            keys * 800,
            i -> {
              long time = START + random.nextLong(14 * DAY);
              boolean treated = random.nextBoolean();
              long bought = time + (treated ? 60 : 6 * DAY);
              String exposure = i % keys + "," + time + "," + i + (treated ? ",B," : ",A,");
              return coin(0.5) == 0 || bought >= START + 14 * DAY
                  ? exposure
                  : exposure + "\n" + i % keys + "," + bought + "," + i + ",,1";
            });
    String config = "key: k\ntime: ts\nmonitors: [{" + EVEN + ", unit: user, window: 7 d}]";
    List<JsonNode> events = run(config, input);
    assertThat(events)
        .hasSize(keys)
        .filteredOn(event -> event.path("type").asText().equals("REJECT"))
        .hasSizeLessThan((int) (keys * 0.05 + 4 * Math.sqrt(keys * 0.05)));
    assertThat(events).allMatch(event -> event.path("n").asInt() < 500);
    assertThat(run(config, input, "--parallelism", "4"))
        .containsExactlyInAnyOrderElementsOf(events);
  }

  @Test
  void aPurchaseCountsThoughItsRowComesBeforeItsExposure() throws IOException {
    String input =
        "day,user,arm,v\n2026-01-05,u1,,1\n2026-01-05,u2,,1\n2026-01-05,u1,A,\n2026-01-05,u2,B,\n";
    for (String later : List.of("", "2026-01-20,u3,,\n")) {
      JsonNode event =
          run("time: day\nmonitors: [{" + EVEN + ", unit: user, window: 7 d}]", input + later)
              .get(0);
      assertThat(event.at("/arms/A/mean").asDouble() + event.at("/arms/B/mean").asDouble())
          .isEqualTo(2);
      assertThat(event.path("n").asInt()).isEqualTo(later.isEmpty() ? 0 : 2);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ", unit: user"})
  void unitsOfOneDayAreNotTakenInTheOrderOfTheFile(String unit) throws IOException {
    List<String> rows =
        IntStream.range(0, 6000)
            .mapToObj(
                i ->
                    "2026-01-0"
                        + (5 + i % 3)
                        + ","
                        + i
                        + (i < 3000 ? ",A," + coin(0.1) : ",B," + coin(0.2)))
            .collect(Collectors.toCollection(ArrayList::new));
    String config =
        "time: day\nmonitors: [{"
            + EVEN
            + unit
            + ", mde: 0.1, beta: 0.05}, {name: s, test: srm, arm: arm, split: {A: 1, B: 1}, alpha:"
            + " 0.001"
            + unit
            + "}]";
    List<JsonNode> events = run(config, "day,user,arm,v\n" + String.join("\n", rows));
    assertWins(events.get(0), 1);
    assertThat(events.get(1).path("type").asText()).isEqualTo("UNDECIDED");
    Collections.reverse(rows);
    assertThat(run(config, "day,user,arm,v\n" + String.join("\n", rows))).isEqualTo(events);
  }

  @Test
  void anArmWithoutValuesBreaksTheSplit() throws IOException {
    JsonNode event =
        run(
                "monitors: [{" + EVEN + ", direction: increase, mde: 0.1, beta: 0.05}]",
                rows("arm,v", 1000, i -> i % 2 == 0 ? "A," + coin(0.5) : "B,"))
            .get(0);
    assertThat(event.path("type").asText() + " " + event.path("reason").asText())
        .isEqualTo("INCONCLUSIVE split");
    assertThat(event.path("lower").isNull() && event.path("upper").isNull()).isTrue();
  }

  @Test
  void dailyTotalsByCountry() throws IOException {
    String input =
        rows(
            "day,arm,visitors,v",
            40,
            i -> {
              int visitors = i % 4 < 2 ? 4500 : 500;
              return (START + i / 4 * DAY)
                  + (i % 4 < 2 ? ",A," : ",B,")
                  + visitors
                  + ","
                  + IntStream.range(0, visitors).map(unit -> coin(i % 4 < 2 ? 0.05 : 0.07)).sum();
            });
    for (String split : List.of("split: {A: 9, B: 1}", "arms: [A, B]")) {
      JsonNode event =
          run("time: day\nmonitors: [{" + AB + ", trials: visitors, " + split + "}]", input).get(0);
      assertWins(event, 0.4);
      assertThat(event.at("/arms/A/count").asInt())
          .isEqualTo(9 * event.at("/arms/B/count").asInt());
    }
    assertThat(
            run(
                "time: day\n"
                    + "monitors: [{name: a, test: srm, arm: arm, trials: visitors, split: {A: 9, B:"
                    + " 1}}, {name: b, test: srm, arm: arm, trials: visitors, split: {A: 8, B: 1}},"
                    + " {name: c, test: bernoulli, value: v, trials: visitors, where: {arm: B}, h0:"
                    + " 0.05, h1: 0.07}]",
                input))
        .extracting(event -> event.path("monitor").asText() + " " + event.path("type").asText())
        .containsExactlyInAnyOrder("a UNDECIDED", "b REJECT", "c REJECT");
  }

  @Test
  void aRampWithACovariateAndARatioOverWindows() throws IOException {
    String input =
        rows(
            "",
            6000,
            i -> {
              double share = i < 2000 ? 0.1 : 0.5;
              boolean treated = coin(share) == 1;
              double keenness = random.nextDouble(0.1, 0.5);
              String user = "{\"ts\":" + (START + i) + ",\"user\":" + i;
              return user
                  + ",\"arm\":\""
                  + (treated ? "B" : "A")
                  + "\",\"p\":{\"A\":"
                  + (1 - share)
                  + ",\"B\":"
                  + share
                  + "}"
                  + (i % 4 == 0 ? "" : ",\"before\":" + keenness)
                  + "}"
                  + IntStream.range(0, 3)
                      .mapToObj(
                          view ->
                              "\n"
                                  + user
                                  + ",\"views\":1}"
                                  + (coin(keenness * (treated ? 1.2 : 1)) == 1
                                      ? "\n" + user + ",\"v\":1}"
                                      : ""))
                      .collect(Collectors.joining());
            });
    String shared = "split: {field: p}, arms: [A, B], unit: user";
    List<JsonNode> events =
        run(
            "time: ts\nmonitors: [{"
                + AB
                + ", "
                + shared
                + ", window: 1 min, per: views, covariate: before}, {name: s, test: srm, arm: arm, "
                + shared
                + "}]",
            input,
            "--report",
            folder.resolve("report.html").toString());
    assertWins(events.get(0), 0.2);
    assertThat(events.get(0).at("/arms/A/mean").asDouble()).isCloseTo(0.3, within(0.03));
    assertThat(events.get(1).path("type").asText() + " " + events.get(1).path("n"))
        .isEqualTo("UNDECIDED 6000");
  }

  @Test
  void aSlowerTailWithTheSameMedian() throws IOException {
    String input =
        rows(
            "arm,v",
            6000,
            i ->
                random.nextBoolean()
                    ? "A," + Math.exp(0.5 * random.nextGaussian())
                    : "B," + Math.exp(0.7 * random.nextGaussian()));
    List<JsonNode> events =
        run(
            "monitors: [{"
                + EVEN
                + ", quantile: 0.95}, {"
                + EVEN.replace("name: m,", "name: median,")
                + ", quantile: 0.5}]",
            input);
    assertWins(events.get(0), Math.expm1(0.2 * 1.645));
    assertThat(events.get(1).path("type").asText()).isEqualTo("UNDECIDED");
  }

  private CommandRun command(String command, String settings, String input, String... more)
      throws IOException {
    CommandRun run = CommandRun.of(folder, command, settings, input, more);
    assertThat(run.exit()).as(run.err()).isZero();
    return run;
  }

  /** Both arms keep 30% of their users' orders, and one user is refunded an order from before. */
  @Test
  void aCapBoundsAWindowsSumSoRefundsCount() throws IOException {
    String input =
        rows(
            "ts,user,arm,v",
            3000,
            i -> {
              boolean treated = i % 2 == 1;
              String row = "\n" + (START + i) + "," + i + ",,";
              return (START + i)
                  + ","
                  + i
                  + (treated ? ",B," : ",A,")
                  + (i / 2 % 10 < (treated ? 6 : 3) ? row + 150 : "")
                  + ((treated && i / 2 % 10 < 3) || i == 18 ? row + -150 : "");
            });
    CommandRun run =
        command(
            "run",
            "time: ts\nmonitors: [{" + EVEN + ", unit: user, window: 1 min, cap: 100}]",
            input + (START + DAY) + ",last,,\n");
    JsonNode event = run.events().get(0);
    assertThat(event.path("type").asText()).isEqualTo("UNDECIDED");
    assertThat(List.of(event.at("/arms/A/mean").asDouble(), event.at("/arms/B/mean").asDouble()))
        .allSatisfy(mean -> assertThat(mean).isCloseTo(30, within(1e-9)));
    assertThat(run.err()).contains("0 dead letters", "1 windows that summed to less than 0");
  }

  @Test
  void aFewRefusalsAreWarnedOfIfTheyAreOneArmsOrMayBe() throws IOException {
    String input =
        rows(
            "ts,user,arm,one,both,v",
            10_000,
            i ->
                (START + i)
                    + ","
                    + i
                    + (i % 2 == 0 ? ",A," : ",B,")
                    + (i % 500 == 1 ? "timeout," : "1,")
                    + (i % 500 < 2 ? "timeout," : "1,")
                    + (i % 50 < 2 ? 1 : 0)
                    + (i % 500 == 1 ? "\n" + (START + i) + "," + i + ",,,,void" : ""));
    String monitor = "{test: ab, arm: arm, control: A, split: {A: 1, B: 1}, cap: 1, name: ";
    String[] summary =
        command(
                "run",
                "time: ts\nmonitors: ["
                    + monitor
                    + "one, value: one}, "
                    + monitor
                    + "both, value: both}, "
                    + monitor
                    + "v, value: v, unit: user, window: 1 min}]",
                input)
            .err()
            .split("\n  (?=\\w)", -1);
    assertThat(summary[1])
        .contains("WARNING: 20 of the 20 records that were not used are of arm 'B', which has 50%");
    assertThat(summary[2]).startsWith("both: ").doesNotContain("WARNING");
    assertThat(summary[3]).contains("WARNING: 20 records that were not used name no arm");
  }

  @Test
  void runWarnsOfAHeavyTailAndGivesACap() throws IOException {
    String input =
        rows(
            "arm,v,light",
            20_000,
            i ->
                (i % 2 == 0 ? "A," : "B,")
                    + Math.exp((i % 2 == 0 ? 0.5 : 2) * random.nextGaussian())
                    + ","
                    + random.nextExponential());
    String monitor = "{test: ab, arm: arm, control: A, split: {A: 1, B: 1}, name: ";
    assertThat(
            command(
                    "run",
                    "monitors: ["
                        + monitor
                        + "light, value: light}, "
                        + monitor
                        + "capped, value: v, cap: 99}, "
                        + monitor
                        + "heavy, value: v}]",
                    input)
                .err())
        .containsOnlyOnce("WARNING")
        .containsPattern("(?s)heavy: .*WARNING: its values have a heavy tail.*Try cap: \\d+");
  }

  @Test
  void aKeyInAnotherCurrencyIsNoTailAndARatiosBetaAsksForACap() throws IOException {
    String input =
        rows(
            "k,arm,v,p",
            20_000,
            i ->
                (i % 200 < 2 ? "yen," : "dollars,")
                    + "AB".charAt(i % 2)
                    + ","
                    + (i % 200 < 2 ? 150 : 1) * random.nextDouble(40, 60)
                    + ",1");
    assertThat(
            command(
                    "run",
                    "key: k\nmonitors: [{" + EVEN + ", per: p, mde: 0.001, beta: 0.2}]",
                    input)
                .err())
        .containsOnlyOnce("WARNING")
        .contains("beta on a ratio has no cap");
  }

  @Test
  void aConditionIsTestedAsUnderACapOfOne() throws IOException {
    String input = rows("arm,v", 200, i -> i % 2 == 0 ? "A,0" : "B," + coin(0.5));
    List<JsonNode> events =
        run(
            "monitors: [{"
                + EVEN
                + ", cap: 1}, {"
                + EVEN.replace("name: m,", "name: when,")
                    .replace("value: v", "value: {when: {v: 1}}")
                + "}]",
            input);
    assertThat(events)
        .extracting(event -> event.path("type").asText() + " " + event.path("n"))
        .containsOnly("REJECT " + events.get(0).path("n"))
        .hasSize(2);
  }

  @Test
  void aFileThatIsSortedIsNamedAndShuffleGivesTheAnswer() throws IOException {
    String config = "monitors: [{" + EVEN + ", cap: 1, mde: 0.3}]";
    String byArm = rows("arm,v", 8000, i -> i < 4000 ? "B," + coin(0.3) : "A," + coin(0.2));
    assertThat(command("run", config, byArm).err())
        .contains("WARNING: the rows are sorted by arm", "--shuffle");
    assertThat(command("check", config, byArm).out())
        .contains("WARNING: the rows are sorted by arm")
        .doesNotContain("nothing against");
    assertThat(
            command("run", config, rows("arm,v", 200, i -> "AB".charAt(coin(0.5)) + "," + i / 150))
                .err())
        .contains("sorted by value");
    CommandRun shuffled = command("run", config, byArm, "--shuffle");
    assertWins(shuffled.events().get(0), 0.5);
    assertThat(shuffled.err()).doesNotContain("WARNING");
  }

  @Test
  void shuffleKeepsEachUnitsFirstRow() throws IOException {
    String input =
        rows("user,arm,v", 400, i -> i % 100 + (i % 100 < 50 ? ",A," : ",B,") + (i < 100 ? 1 : 0));
    JsonNode event = run("monitors: [{" + EVEN + ", unit: user}]", input, "--shuffle").get(0);
    assertThat(event.path("arms").findValuesAsText("mean")).containsExactly("1.0", "1.0");
    assertThat(event.path("n").asInt()).isEqualTo(100);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{time: v, monitors: [{" + EVEN + "}]} | without times",
        "monitors: [{name: m, test: conformal, value: v}] | would hide every change",
        "monitors: [{" + AB + ", arms: [A, B], split: {field: w}}] | their order must stay"
      })
  void shuffleIsRefusedWhereTheOrderMatters(String config, String reason) throws IOException {
    CommandRun run = CommandRun.of(folder, "run", config, "arm,v\nA,1\n", "--shuffle");
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains(reason);
  }

  @Test
  void checkNamesTheFieldByWhichArmsWereAssigned() throws IOException {
    String input =
        rows(
            "",
            3000,
            i -> {
              int user = random.nextInt(1000);
              return "{\"order\":"
                  + i
                  + ",\"who\":{\"id\":\"u"
                  + user
                  + "\"},\"town\":"
                  + random.nextInt(200)
                  + ",\"build\":"
                  + user % 2
                  + ",\"bucket\":"
                  + user % 40
                  + ",\"arm\":\""
                  + "AB".charAt(user % 2)
                  + "\",\"v\":"
                  + coin(0.3)
                  + "}";
            });
    String monitor =
        "{test: ab, value: v, arm: arm, control: A, split: {A: 1, B: 1}, cap: 1, name: ";
    String[] findings =
        command(
                "check",
                "monitors: ["
                    + monitor
                    + "rows}, "
                    + monitor
                    + "orders, unit: order}, "
                    + monitor
                    + "users, unit: who.id}]",
                input)
            .out()
            .split("\n\n", -1);
    assertThat(findings[1])
        .contains("WARNING: 'who.id' looks like the unit", "Counting each row", "unit: who.id");
    assertThat(findings[2])
        .contains("WARNING: 'who.id' looks like the unit", "Counting each order");
    assertThat(findings[3]).contains("nothing against");
  }

  /**
   * With one sample, the test rejects if that is beyond the 95th percentile: a power of Φ(1 -
   * 1.645).
   */
  @Test
  void checkGivesThePowerThatMaxSamplesLeaves() throws IOException {
    String out =
        command(
                "check",
                "monitors: [{name: g, test: gaussian, value: v, h0: 0, h1: 1, sd: 1, max-samples:"
                    + " 1}, {"
                    + EVEN
                    + ", max-samples: 30}]",
                null)
            .out();
    List<Integer> powers =
        Pattern.compile("its power is about (\\d+)%")
            .matcher(out)
            .results()
            .map(found -> Integer.valueOf(found.group(1)))
            .toList();
    assertThat(powers).hasSize(2).endsWith(0);
    // No test of one sample can do better.
    assertThat(powers.get(0)).isBetween(1, 26);
  }

  @Test
  void simulateHasNoUnboostedRowForATestWithoutABoost() throws IOException {
    JsonNode monitors =
        command(
                "simulate",
                "monitors: [{" + EVEN + "}, {name: s, test: srm, arm: arm, split: {A: 1, B: 1}}]",
                null,
                "--json",
                "--runs",
                "2",
                "--horizon",
                "9",
                "--baseline",
                "0.3")
            .events()
            .get(0)
            .path("monitors");
    assertThat(monitors.get(0).findValuesAsText("method")).hasSize(2).doesNotContain("unboosted");
    assertThat(monitors.get(1).findValuesAsText("method")).contains("unboosted");
  }

  @Test
  void checkSuggestsACapThatKeepsTheLift() throws IOException {
    double[] values =
        IntStream.range(0, 100_000)
            .mapToDouble(i -> coin(0.008) * Math.exp(random.nextGaussian(3, 1)))
            .toArray();
    String input = rows("arm,v", values.length, i -> (i % 2 == 0 ? "A," : "B,") + values[i]);
    String out =
        CommandRun.of(
                folder,
                "check",
                "monitors: [{"
                    + EVEN
                    + ", mde: 0.1, beta: 0.2}, {"
                    + EVEN.replace("name: m,", "name: low,")
                    + ", cap: 20}]",
                input)
            .out();
    assertThat(out)
        .contains("no cap", "an unsuitable cap", "mde and every lift are of the capped mean");
    double cap = Double.parseDouble(out.replaceFirst("(?s).*?try cap: (\\d+).*", "$1"));
    double lift =
        Arrays.stream(values).map(x -> Math.min(cap, 1.1 * x)).sum()
                / Arrays.stream(values).map(x -> Math.min(cap, x)).sum()
            - 1;
    assertThat(lift).isBetween(0.09, 0.1);
    assertThat(cap).isLessThan(2 * Arrays.stream(values).max().orElseThrow());
  }

  @ParameterizedTest
  @ValueSource(strings = {"covariate: c", "per: p", "quantile: 0.9", "trials: t"})
  void simulateCovers(String setting) throws IOException {
    JsonNode results =
        CommandRun.of(
                folder,
                "simulate",
                "time: ts\nmonitors: [{" + EVEN + ", mde: 0.3, " + setting + "}]",
                null,
                "--json",
                "--runs",
                "100",
                "--baseline",
                "0.3",
                "--horizon",
                setting.startsWith("trials") ? "20" : "4000")
            .events()
            .get(0)
            .at("/monitors/0/results");
    assertThat(results.at("/0/reject_rate").asDouble())
        .isLessThan(0.05 + 4 * Math.sqrt(0.05 * 0.95 / 100));
    assertThat(results.get(results.size() - 1).path("reject_rate").asDouble()).isGreaterThan(0.9);
  }
}
