package io.github.flinksprt.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What check says of whole experiments, and what run says of their files. */
class CheckedExperimentsTest {
  private static final String ARMS =
      "test: experiment, arm: arm, control: A, split: {A: 1, B: 1}, ";
  private static final String CANARY =
      "monitors: [{name: m, " + ARMS + "goals: [{name: g, value: v, cap: 1}]}]";
  private static final long START = 1_767_571_200;

  @TempDir Path folder;

  private final Random random = new Random(1);

  private static String rows(String header, int count, IntFunction<String> row) {
    return IntStream.range(0, count)
        .mapToObj(row)
        .collect(Collectors.joining("\n", header + "\n", "\n"));
  }

  private String arm() {
    return random.nextBoolean() ? "A" : "B";
  }

  private String check(String config, String input) throws IOException {
    CommandRun run = CommandRun.of(folder, "check", config, input);
    assertThat(run.exit()).as(run.err()).isZero();
    return run.out();
  }

  private static List<String> warnings(String text) {
    return text.lines().filter(line -> line.contains("WARNING")).toList();
  }

  /**
   * A user comes every hour and buys twice for 30. One in 100 meets an error, for which a margin of
   * 10% takes 2 log(20) x 4 x 99 / 0.01 = 240,000 users, while 90 days bring 2,200.
   */
  @Test
  void itHoldsEachMetricsWindowsAgainstItsSettings() throws IOException {
    String config =
        """
        key: k
        time: ts
        monitors:
          - {name: m, %s unit: user, window: 10 min, exposure: {event: seen},
             overrides: {other: {control: X, split: {X: 3, Y: 1}}},
             goals: [{name: sound, value: amount, cap: 100},
                     {name: spent, value: amount, where: {event: buy}, cap: 50},
                     {name: slow, value: amount, cap: 100, window: 60 d}],
             guardrails: [{name: rare, value: {when: {event: error}}, cap: 1, better: lower, margin: 0.1},
                          {name: typo, value: {when: {event: eror}}, cap: 1, better: lower, margin: {absolute: 0.1}}]}
        """
            .formatted(ARMS);
    String out =
        check(
            config,
            rows(
                "ts,k,user,arm,event,amount",
                301,
                i -> {
                  String unit = START + 3600L * i + ",,u" + i;
                  return unit.replace(",,", ",e,")
                      + ","
                      + arm()
                      + ",seen,"
                      + ("\n" + unit + ",,buy,30").repeat(2)
                      + (i % 100 == 1 ? "\n" + unit + ",,error," : "");
                }));
    assertThat(out)
        .contains(
            "Reads the arm in arm, the unit in user.",
            "an arm where event is seen",
            "For spent it reads amount, where event is buy.",
            "For key 'other' the control is X, and the split is X 75%, Y 25%.",
            "301 exposures");
    assertThat(warnings(out))
        .satisfiesExactly(
            line -> assertThat(line).contains("goal spent has an unsuitable cap", "try cap: 61"),
            line -> assertThat(line).contains("goal slow cannot be checked", "60 d"),
            line ->
                assertThat(line).contains("guardrail rare", "240,000", "2,200", "{absolute: X}"),
            line -> assertThat(line).contains("guardrail typo is 0 for every unit", "as safe"));
  }

  /** The verdict comes long before the only errors do. */
  @Test
  void itLooksAtTheUnitsAfterTheVerdictAndBesideOtherMonitors() throws IOException {
    String out =
        check(
            "monitors: [{name: ab, test: ab, arm: arm, control: A, split: {A: 1, B: 1}, value: v,"
                + " cap: 1}, {name: m, "
                + ARMS
                + "guardrails: [{name: e, value: v, cap: 1, better: lower, margin: {absolute:"
                + " 0.2}}]}]",
            rows("arm,v", 600, i -> arm() + (i > 500 && i % 10 == 0 ? ",1" : ",0")));
    assertThat(out).contains("1 VERDICT");
    assertThat(warnings(out)).isEmpty();
  }

  @Test
  void itFindsACanarysRepeatedUnitAndAMetricThatIsMissing() throws IOException {
    assertThat(
            warnings(
                check(
                    CANARY.replace(
                        "cap: 1}", "cap: 1}, {name: h, value: v, where: {arm: C}, cap: 1}"),
                    rows(
                        "user,arm,v",
                        600,
                        i -> {
                          int user = random.nextInt(100);
                          return user + (user % 2 == 0 ? ",A," : ",B,") + random.nextInt(2);
                        }))))
        .satisfiesExactly(
            line -> assertThat(line).contains("'user' looks like the unit"),
            line -> assertThat(line).contains("goal h is missing for every unit"));
  }

  @Test
  void aSortedFileIsWarnedOfUnlessItIsShuffled() throws IOException {
    String byArm = rows("arm,v", 400, i -> (i < 200 ? "A," : "B,") + random.nextInt(2));
    assertThat(CommandRun.of(folder, "run", CANARY, byArm).err()).contains("sorted by arm");
    CommandRun shuffled = CommandRun.of(folder, "run", CANARY, byArm, "--shuffle");
    assertThat(shuffled.err()).doesNotContain("WARNING");
    assertThat(shuffled.out()).contains("\"arm\":\"B\"").doesNotContain("broken");
    assertThat(
            check(
                CANARY.replace("cap: 1}", "cap: 1}, {name: h, value: w, cap: 1}"),
                rows("arm,v,w", 400, i -> arm() + "," + random.nextInt(2) + "," + i / 200)))
        .contains("sorted by value");
  }

  @Test
  void shuffleRefusesASplitThatMoves() throws IOException {
    CommandRun run =
        CommandRun.of(
            folder,
            "run",
            CANARY.replace("split: {A: 1, B: 1}", "arms: [A, B], split: {field: shares}"),
            "arm,v\n",
            "--shuffle");
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains("--shuffle does not suit monitor 'm'");
  }
}
