package io.github.flinksprt.flink;

import static io.github.flinksprt.flink.StoredRun.END;
import static io.github.flinksprt.flink.StoredRun.SAVED_AFTER;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksprt.Result;
import io.github.flinksprt.flink.Rig.Backend;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.VoidNamespace;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Restores what release 0.2.0 (commit 74eb165) stored for each {@link StoredRun}. Beside each
 * snapshot are the events that the release went on to give, without a restore. The files never
 * change. For a new format, run {@link #writesFixtures} with {@code -Dfixture=FOLDER}.
 */
class StoredRunTest {
  private static final int FORMAT = 2;

  /** The release's alarms were wrong results, and so were its bets on values without a cap. */
  private static final List<StoredRun> CORRECTED =
      List.of(
          StoredRun.ANOMALY,
          StoredRun.ANOMALY_PERIODS,
          StoredRun.WINDOWS_COVARIATE,
          StoredRun.WINDOWS_PER);

  // The places in a line.
  private static final int RUN = 4;
  private static final int N = 5;
  private static final int SEEN = 6;
  private static final int LOG_E_VALUE = 10;

  /** Soon enough that some of the restored rows still wait, and restored windows are still open. */
  private static final int SAVED_AGAIN_AFTER = SAVED_AFTER + 50;

  @ParameterizedTest
  @EnumSource(StoredRun.class)
  @EnabledIfSystemProperty(named = "fixture", matches = ".+")
  void writesFixtures(StoredRun run) throws Exception {
    Path folder = Path.of(System.getProperty("fixture"));
    try (Rig rig = new Rig(Backend.HEAP, run.function())) {
      StoredRun.send(rig, 0, SAVED_AFTER);
      Savepoints.write(rig.harness, folder.resolve(run.fixture(FORMAT) + ".snapshot"));
      // The calm key's few waiting rows are in its clock.
      assertThat(
              Stream.of("sprt.waiting", "sprt.sorted")
                  .flatMap(
                      state ->
                          rig.harness
                              .getOperator()
                              .<String>getKeyedStateBackend()
                              .getKeys(state, VoidNamespace.INSTANCE)))
          .containsOnly("busy");
      rig.harness.getOutput().clear();
      StoredRun.send(rig, SAVED_AFTER, END);
      Files.write(folder.resolve(run.fixture(FORMAT) + ".events"), lines(rig.decisions()));
    }
  }

  static Stream<Arguments> runs() {
    return Stream.of(StoredRun.values())
        .filter(run -> !CORRECTED.contains(run))
        .flatMap(
            run ->
                Stream.of(
                    Arguments.of(run, Backend.HEAP, Backend.ROCKSDB),
                    Arguments.of(run, Backend.ROCKSDB, Backend.HEAP)));
  }

  @ParameterizedTest
  @MethodSource("runs")
  void restoredAndSavedAgainItGivesTheEventsOfTheRelease(
      StoredRun run, Backend first, Backend second) throws Exception {
    assertThat(lines(savedAgain(run, first, second))).containsExactlyElementsOf(released(run));
  }

  /** The events of the release bind only where a key stands. */
  @ParameterizedTest
  @FieldSource("CORRECTED")
  void aCorrectedTestGoesOnFromWhereTheReleaseLeftIt(StoredRun run) throws Exception {
    List<Decision> events;
    try (Rig rig = new Rig(Backend.HEAP, run.function(), Savepoints.fixture(run.fixture(FORMAT)))) {
      StoredRun.send(rig, SAVED_AFTER, END);
      events = List.copyOf(rig.decisions());
    }
    for (String key : List.of("busy", "calm")) {
      List<String[]> theirs =
          released(run).stream()
              .map(line -> line.split(" ", -1))
              .filter(fields -> fields[0].equals(key))
              .toList();
      long number = Long.parseLong(theirs.get(0)[RUN]);
      long began = Long.parseLong(theirs.get(0)[SEEN]) - Long.parseLong(theirs.get(0)[N]);
      List<Decision> ours = events.stream().filter(event -> event.key().equals(key)).toList();
      if (!ours.get(0).arms().isEmpty()) {
        // Its first event has the release's units, and most of its evidence.
        assertThat(line(ours.get(0)).replaceAll(".*\\[|:[^:,]*(,|])", ""))
            .isEqualTo(String.join(" ", theirs.get(0)).replaceAll(".*\\[|:[^:,]*(,|])", ""));
        assertThat(
                ours.get(0).logEValue().orElseThrow()
                    / Double.parseDouble(theirs.get(0)[LOG_E_VALUE]))
            .isBetween(0.8, 1.2);
      }
      // The stored run goes on, and only a decision begins another.
      for (Decision event : ours) {
        assertThat(event.run()).as(line(event)).isEqualTo(number);
        assertThat(event.seen() - event.n()).as(line(event)).isEqualTo(began);
        if (event.type() == Result.Type.ALARM || event.type() == Result.Type.REJECT) {
          number++;
          began = event.seen();
        }
      }
      assertThat(ours)
          .filteredOn(event -> event.type() == Result.Type.UNDECIDED)
          .extracting(Decision::seen)
          .containsExactly(Long.parseLong(theirs.get(theirs.size() - 1)[SEEN]));
    }
    assertThat(lines(savedAgain(run, Backend.HEAP, Backend.ROCKSDB))).isEqualTo(lines(events));
    assertThat(lines(savedAgain(run, Backend.ROCKSDB, Backend.HEAP))).isEqualTo(lines(events));
  }

  private static List<String> released(StoredRun run) throws IOException {
    return Files.readAllLines(Path.of("src/test/resources", run.fixture(FORMAT) + ".events"));
  }

  private static List<Decision> savedAgain(StoredRun run, Backend first, Backend second)
      throws Exception {
    List<Decision> events = new ArrayList<>();
    OperatorSubtaskState savedAgain;
    try (Rig rig = new Rig(first, run.function(), Savepoints.fixture(run.fixture(FORMAT)))) {
      StoredRun.send(rig, SAVED_AFTER, SAVED_AGAIN_AFTER);
      savedAgain = Savepoints.take(rig.harness);
      events.addAll(rig.decisions());
    }
    try (Rig rig = new Rig(second, run.function(), savedAgain)) {
      StoredRun.send(rig, SAVED_AGAIN_AFTER, END);
      events.addAll(rig.decisions());
    }
    return events;
  }

  /** Each key's events in their order. That between keys is not defined. */
  private static List<String> lines(List<Decision> events) {
    return events.stream()
        .sorted(Comparator.comparing(Decision::key))
        .map(StoredRunTest::line)
        .toList();
  }

  private static String line(Decision event) {
    return Stream.of(
            event.key(),
            event.type(),
            event.id(),
            event.time().map(String::valueOf).orElse("-"),
            event.run(),
            event.n(),
            event.seen(),
            event.reason().orElse("-"),
            event.direction().map(String::valueOf).orElse("-"),
            number(event.eValue()),
            number(event.logEValue()),
            number(event.pValue()),
            number(event.statistic()),
            number(event.value()),
            number(event.expected()),
            event.since().isPresent() ? event.since().getAsLong() : "-",
            number(event.estimate()),
            number(event.lower()),
            number(event.upper()),
            event.arm().orElse("-"),
            event.arms().stream()
                .map(arm -> arm.name() + ":" + arm.count() + ":" + number(arm.mean()))
                .toList())
        .map(String::valueOf)
        .collect(Collectors.joining(" "));
  }

  /** To nine digits, since the last bits of a logarithm depend on the processor. */
  private static String number(OptionalDouble number) {
    return number.isPresent()
        ? new BigDecimal(number.getAsDouble(), new MathContext(9)).toString()
        : "-";
  }
}
