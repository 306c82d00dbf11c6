package io.github.flinksprt.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Conditions, joins and warnings, through whole runs. */
@SuppressWarnings("StringConcatToTextBlock") // A small table reads best on one line.
class FieldsTest {
  private static final String TEST = "test: gaussian, h0: 0, h1: 1, sd: 99";
  private static final String EXPERIMENT =
      "time: ts\n"
          + "monitors:\n"
          + "  - {name: m, test: ab, arm: arm, control: 0, split: {0: 1, 1: 1}, unit: user, window:"
          + " 1 h, value: ";

  @TempDir Path folder;

  private static List<String> shown(CommandRun run, String... pointers) throws IOException {
    return run.events().stream()
        .map(
            event ->
                Arrays.stream(pointers)
                    .map(pointer -> event.at(pointer))
                    .map(
                        value ->
                            value.isDouble() ? Float.toString(value.floatValue()) : value.asText())
                    .collect(Collectors.joining(" ")))
        .sorted()
        .toList();
  }

  @Test
  void conditionsAndListsOfValues() throws IOException {
    String monitors =
        Stream.of(
                "above, value: v, where: {v: {above: 7}}",
                "between, value: v, where: {v: {at-least: 7, below: 9}}",
                "most, value: v, where: {v: {at-most: 7}, k: {not: [b, c]}}",
                "not, value: v, where: {k: {not: a}}",
                "slow, value: {when: {v: {above: 5}}}",
                "text, value: v, where: {v: '> 5'}",
                "user, value: v, where: {u: 7}",
                "wide, value: [v, u]")
            .map(monitor -> "  - {name: " + monitor + ", " + TEST + "}\n")
            .collect(Collectors.joining());
    CommandRun run =
        CommandRun.of(
            folder, "run", "monitors:\n" + monitors, "k,v,u\na,1,7.0\nb,7,7\n,9,8\na,3,10\n");
    assertThat(shown(run, "/monitor", "/n", "/estimate"))
        .containsExactly(
            "above 1 9.0",
            "between 1 7.0",
            "most 2 2.0",
            "not 2 8.0",
            "slow 4 0.5",
            "user 2 4.0",
            "wide.u 4 8.0",
            "wide.v 4 5.0");
    assertThat(run.err())
        .contains(
            "in monitor text, 'v' is matched against the text '> 5'",
            "text: 0 observations\n    WARNING: no record matches")
        .containsOnlyOnce("no record matches");
  }

  @Test
  void twoTablesJoinThoughIdsAndArmsHaveBecomeFloats() throws IOException {
    Path exposures =
        Files.writeString(
            folder.resolve("exposures.csv"),
            "ts,user,arm\n202601050900,7,0.0\n202601050900,8,1.0\n");
    Path orders =
        Files.writeString(
            folder.resolve("orders.csv"),
            "ts,user,v\n202601050910,8.0,1\n202601250900,7.0,1\n202601050910,9.0,1\n");
    Path report = folder.resolve("report.html");
    CommandRun run =
        CommandRun.of(
            folder,
            "run",
            EXPERIMENT + "v}",
            null,
            "--input",
            exposures.toString(),
            orders.toString(),
            "--report",
            report.toString());
    assertThat(shown(run, "/arms/0/mean", "/arms/1/mean")).containsExactly("0.0 1.0");
    String warning = "WARNING: 1 of its 5 records (20%) were not used";
    assertThat(run.err())
        .contains("orders.csv: there is no column 'arm'", warning, "no record with an arm");
    assertThat(report).content().contains(warning);
  }

  @Test
  void filesShareAUnitAndSayNothingOfAConditionThatTheyLack() throws IOException {
    Path first =
        Files.writeString(folder.resolve("1.csv"), "v,event,props\n900 ms,paid,{'n': 4}\n");
    Path second = Files.writeString(folder.resolve("2.csv"), "v\n1.1 s\n");
    CommandRun run =
        CommandRun.of(
            folder,
            "run",
            "monitors: [{name: m, value: [v, props.n], "
                + TEST
                + "}, {name: paid, value: {when: {event: paid}}, "
                + TEST
                + "}]",
            null,
            "--input",
            first.toString(),
            second.toString());
    assertThat(shown(run, "/monitor", "/n", "/estimate"))
        .containsExactly("m.v 2 1000.0", "paid 1 1.0");
  }

  @Test
  void anEventsNameIsAConversion() throws IOException {
    CommandRun run =
        CommandRun.of(
            folder,
            "run",
            EXPERIMENT + "{when: {event: signed_up}}}",
            "ts,user,event,arm\n"
                + "0,a,viewed,0\n"
                + "0,b,viewed,1\n"
                + "60,b,signed_up,\n"
                + "61,a,left,\n"
                + "9000,a,signed_up,\n");
    assertThat(shown(run, "/arms/0/mean", "/arms/1/mean")).containsExactly("0.0 1.0");
  }

  @Test
  void aConditionAsTheValueGoesWithACovariate() throws IOException {
    assertThat(
            CommandRun.of(
                    folder,
                    "check",
                    EXPERIMENT + "{when: {event: bought}}, covariate: before}",
                    null)
                .out())
        .contains("is valid");
  }

  @Test
  void checkSaysWhatDataCannotShowAndWhatAnEmptyPeriodIs() throws IOException {
    assertThat(
            CommandRun.of(
                    folder,
                    "check",
                    "monitors: [{name: m, test: srm, arm: arm, split: {A: 1, B: 1}}]",
                    "arm\n" + "A\nB\n".repeat(100))
                .out())
        .contains("no assumption that the data can check");
    String sums =
        "time: ts\n"
            + "monitors: [{name: m, value: v, every: 1 min, aggregate: sum, test: gaussian, sd: 1,"
            + " h1: {shift: 1}, h0: ";
    assertThat(CommandRun.of(folder, "check", sums + "0}]", null).out())
        .contains("0 for an empty period");
    assertThat(CommandRun.of(folder, "check", sums + "{field: f}}]", null).out())
        .contains("an empty period is skipped");
  }

  @Test
  void moreThanOnePercentUnusableIsWarnedOfWithTheCommonestReason() throws IOException {
    String config = "monitors: [{name: m, value: v, " + TEST + "}]";
    String bad = "v\n1e999\nabc\nxyz\n";
    assertThat(CommandRun.of(folder, "run", config, bad + "1\n".repeat(297)).err())
        .doesNotContain("WARNING");
    assertThat(CommandRun.of(folder, "run", config, bad + "1\n".repeat(296)).err())
        .contains("WARNING: 3 of its 299 records", "for 2 of them: 'abc' is not a number");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          value: v, where: {v: {abov: 5}} | Did you mean 'above'
          value: v, where: {v: {above: x}} | above must be a number
          value: v, where: {kafka: {topic: a}} | {{kafka: topic}: orders}
          value: {kafka: offset} | The parts of a Kafka record are
          value: {whn: {a: b}} | Did you mean 'when'
          value: [] | at least one item
          value: [v, v] | Two monitors are named 'm.v'
          value: {when: {a: b}}, every: 1 h, aggregate: count | Use aggregate: sum
          """)
  void mistakesAreExplained(String settings, String message) throws IOException {
    CommandRun run =
        CommandRun.of(
            folder,
            "check",
            "time: ts\nmonitors: [{name: m, " + settings + ", " + TEST + "}]",
            null);
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains(message);
  }
}
