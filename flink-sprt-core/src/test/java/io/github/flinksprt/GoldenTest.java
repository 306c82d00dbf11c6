package io.github.flinksprt;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksprt.Catalogue.Case;
import io.github.flinksprt.internal.EventIds;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Holds every case of the {@link Catalogue} to what the release of each state format made of it.
 * See the README beside the {@code golden-format} files, which never change.
 */
class GoldenTest {
  private static final int OBSERVATIONS = 70;

  /** What {@code SprtFunction} names its data when it has no unit and no window. */
  private static final String SOURCE = "|false|0";

  /**
   * The cases whose evidence the release of format 1 got wrong, and of which only the fingerprint
   * is held: a learnt one-sided bet stopped betting where it had to lose, and experiments bet on
   * clipped scores.
   */
  private static final Pattern CORRECTED =
      Pattern.compile(
          "(.* learnt|population down), (watch|futility-at|randomized|moving level)|ab.*");

  /**
   * The case of format 2 that is corrected: it has no cap, and its bets took that for a cap of 1.
   */
  private static final String CORRECTED_SINCE_FORMAT_2 = "ab";

  record Golden(int format, Case c, long fingerprint, TestState stored, List<String> ids) {
    /** Runs a case now. */
    static Golden of(Case c) {
      Evaluator evaluator = evaluator(c);
      TestState state = evaluator.start(EventIds.seed(0, "sprt", "key"));
      Consumer<Observation> stream = c.alternatives().get(0).open(new SplittableRandom(7));
      Observation observation = new Observation();
      List<String> ids = new ArrayList<>();
      for (int i = 0; i < OBSERVATIONS; i++) {
        stream.accept(observation);
        if (evaluator.observe(state, observation)) {
          for (Result result : evaluator.results(state)) {
            ids.add(EventIds.of(state.seed(), evaluator.fingerprint(), "key", result));
          }
        }
      }
      return new Golden(0, c, evaluator.fingerprint(), state, ids);
    }

    String line() {
      return String.join(
          "\t",
          c.name(),
          HexFormat.of().toHexDigits(fingerprint),
          Base64.getEncoder().encodeToString(stored.toBytes()),
          String.join(" ", ids.subList(0, Math.min(4, ids.size()))));
    }

    @Override
    public String toString() {
      return c.name() + ", format " + format;
    }
  }

  private static Evaluator evaluator(Case c) {
    return Evaluator.of(
        (c.test() instanceof Population ? c.test() : c.test().restartAfterDecision())
            .progressEvery(10),
        SOURCE);
  }

  /** A new state format gets a file of its own, by {@code -Dfixture=FILE}. */
  @Test
  @EnabledIfSystemProperty(named = "fixture", matches = ".+")
  void writesAFixture() throws IOException {
    assertThat(
            Files.write(
                Path.of(System.getProperty("fixture")),
                Catalogue.cases().stream().map(c -> Golden.of(c).line()).sorted().toList()))
        .isNotEmptyFile();
  }

  static List<Golden> released() throws IOException {
    List<Golden> all = new ArrayList<>(released(1));
    all.addAll(released(2));
    return all;
  }

  private static List<Golden> released(int format) throws IOException {
    Map<String, Case> cases =
        Catalogue.cases().stream().collect(Collectors.toMap(Case::name, c -> c));
    return Files.readAllLines(Path.of("src/test/resources/golden-format-" + format + ".tsv"))
        .stream()
        .map(line -> line.split("\t", -1))
        .map(
            columns ->
                new Golden(
                    format,
                    requireNonNull(cases.get(columns[0]), columns[0]),
                    HexFormat.fromHexDigitsToLong(columns[1]),
                    TestState.fromBytes(Base64.getDecoder().decode(columns[2])),
                    List.of(columns[3].split(" ", -1))))
        .toList();
  }

  @ParameterizedTest
  @MethodSource("released")
  void keepsItsFingerprintCellsAndEventIds(Golden golden) {
    Golden now = Golden.of(golden.c);
    assertThat(now.fingerprint).isEqualTo(golden.fingerprint);
    TestState state = now.stored;
    TestState stored = golden.stored;
    double[] released = stored.cells;
    assertThat(evaluator(golden.c).adopt(stored)).isFalse();
    assertThat(stored.cells).hasSameSizeAs(state.cells);
    if (golden.format > 1
        ? !golden.c.name().equals(CORRECTED_SINCE_FORMAT_2)
        : !CORRECTED.matcher(golden.c.name()).matches()) {
      assertThat(now.ids).startsWith(golden.ids.toArray(String[]::new));
      assertThat(state).usingRecursiveComparison().ignoringFields("cells").isEqualTo(stored);
      // Cells that were added since follow those of the release.
      assertSameCells(Arrays.copyOf(state.cells, released.length), released);
    }
  }

  /** The last bit of a logarithm may differ between processors. */
  private static void assertSameCells(double[] actual, double[] expected) {
    assertThat(actual).hasSameSizeAs(expected);
    for (int cell = 0; cell < expected.length; cell++) {
      double margin = Double.isFinite(expected[cell]) ? 1e-9 * (1 + Math.abs(expected[cell])) : 0;
      assertThat(actual[cell]).as("cell %d", cell).isCloseTo(expected[cell], within(margin));
    }
  }
}
