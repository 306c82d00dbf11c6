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
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Holds every case of the {@link Catalogue} to what the release of state format 1 made of it. See
 * the README beside {@code golden-format-1.tsv}, which never changes.
 */
class GoldenTest {
  private static final int OBSERVATIONS = 70;

  /** What {@code SprtFunction} names its data when it has no unit and no window. */
  private static final String SOURCE = "|false|0";

  /**
   * The cases whose evidence the release got wrong, and of which only the fingerprint is held: a
   * learnt one-sided bet stopped betting where it had to lose, and experiments bet on clipped
   * scores.
   */
  private static final Pattern CORRECTED =
      Pattern.compile(
          "(.* learnt|population down), (watch|futility-at|randomized|moving level)|ab.*");

  record Golden(Case c, long fingerprint, TestState stored, List<String> ids) {
    SequentialTest test() {
      return (c.test() instanceof Population ? c.test() : c.test().restartAfterDecision())
          .progressEvery(10);
    }

    @Override
    public String toString() {
      return c.name();
    }
  }

  static List<Golden> released() throws IOException {
    Map<String, Case> cases =
        Catalogue.cases().stream().collect(Collectors.toMap(Case::name, c -> c));
    return Files.readAllLines(Path.of("src/test/resources/golden-format-1.tsv")).stream()
        .map(line -> line.split("\t", -1))
        .map(
            columns ->
                new Golden(
                    requireNonNull(cases.get(columns[0]), columns[0]),
                    HexFormat.fromHexDigitsToLong(columns[1]),
                    TestState.fromBytes(Base64.getDecoder().decode(columns[2])),
                    List.of(columns[3].split(" ", -1))))
        .toList();
  }

  @ParameterizedTest
  @MethodSource("released")
  void keepsItsFingerprintCellsAndEventIds(Golden golden) {
    Evaluator evaluator = Evaluator.of(golden.test(), SOURCE);
    assertThat(evaluator.fingerprint()).isEqualTo(golden.fingerprint);

    TestState state = evaluator.start(EventIds.seed(0, "sprt", "key"));
    Consumer<Observation> stream = golden.c.alternatives().get(0).open(new SplittableRandom(7));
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
    TestState stored = golden.stored;
    double[] released = stored.cells;
    assertThat(evaluator.adopt(stored)).isFalse();
    assertThat(stored.cells).hasSameSizeAs(state.cells);
    if (!CORRECTED.matcher(golden.c.name()).matches()) {
      assertThat(ids).startsWith(golden.ids.toArray(String[]::new));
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
