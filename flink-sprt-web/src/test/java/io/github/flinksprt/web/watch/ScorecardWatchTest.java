package io.github.flinksprt.web.watch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The live page's server, for a config that has only whole experiments. */
class ScorecardWatchTest {
  private static final String SETTINGS =
      "test: experiment, arm: v, control: A, split: {A: 1, B: 1}, goals: [{name: g, value: x, cap:"
          + " 1}]";

  @AutoClose
  private final ServedFeed feed =
      new ServedFeed(
          """
          key: k
          time: ts
          monitors:
            - {name: shop, %s, progress-every: 1 h, overrides: {wide: {split: {A: 1, B: 1, C: 1}}}}
            - {name: silent, %s}
          """
              .formatted(SETTINGS, SETTINGS),
          "page.example");

  private final long now = System.currentTimeMillis();

  /** {@code what} is a verdict, or else a type. An {@code UNDECIDED} has no time. */
  private static String card(
      String monitor, String key, String arm, String what, int run, int seen) {
    boolean open = what.equals("PROGRESS") || what.equals("UNDECIDED");
    return "{'id':'%s','monitor':'%s','key':'%s','type':%s,'arm':'%s','run':%d,'n':%d,'seen':%d,'metrics':{'g':{'arms':{}}}%s}"
        .formatted(
            what + run,
            monitor,
            key,
            open ? "'" + what + "'" : "'VERDICT','verdict':'" + what + "'",
            arm,
            run,
            seen,
            seen,
            what.equals("UNDECIDED")
                ? ""
                : ",'time':'" + Instant.ofEpochSecond(1000L * run + seen) + "'");
  }

  private void send(String key, String arm, String what, int run, int seen) {
    feed.event(card("shop", key, arm, what, run, seen), now);
  }

  private List<String> brief(String path, String field) throws IOException {
    return feed.get(path)
        .path(field)
        .valueStream()
        .map(
            event ->
                String.join(
                    " ",
                    event.path("key").asText(),
                    event.path("arm").asText(),
                    event.path("verdict").asText(event.path("type").asText())))
        .toList();
  }

  @Test
  void eachTreatmentHasItsLatestScorecardAndARollBackOrBrokenSplitNeedsAttention()
      throws IOException {
    send("wide", "B", "PROGRESS", 1, 5);
    send("wide", "C", "PROGRESS", 1, 5);
    send("wide", "B", "roll-back", 1, 9);
    for (String verdict : List.of("ship", "no-gain", "broken", "inconclusive")) {
      send(verdict, "B", verdict, 1, 9);
    }
    assertThat(brief("/api/overview", "scorecards"))
        .containsExactly(
            "broken B broken",
            "inconclusive B inconclusive",
            "no-gain B no-gain",
            "ship B ship",
            "wide B roll-back",
            "wide C PROGRESS");
    assertThat(brief("/api/overview", "attention"))
        .containsExactlyInAnyOrder("broken B broken", "wide B roll-back");
    assertThat(brief("/api/tests?attention=true", "tests"))
        .containsExactly("broken B broken", "wide B roll-back");
    assertThat(brief("/api/tests?monitor=shop&key=wide&arm=C", "tests"))
        .containsExactly("wide C PROGRESS");
    assertThat(brief("/api/tests?type=verdict&key=wide", "tests"))
        .containsExactly("wide B roll-back");
    assertThat(feed.get("/api/overview").path("experiments")).isEmpty();
    assertThat(feed.get("/api/key?key=wide").path("charts")).isEmpty();
  }

  @Test
  void aReplayDoesNotReopenAVerdictButANewRunDoes() throws IOException {
    send("a", "B", "ship", 1, 90);
    send("a", "B", "PROGRESS", 1, 50);
    send("a", "B", "UNDECIDED", 1, 50);
    assertThat(brief("/api/tests", "tests")).containsExactly("a B ship");
    send("a", "B", "PROGRESS", 2, 3);
    send("a", "B", "ship", 1, 90);
    assertThat(brief("/api/tests", "tests")).containsExactly("a B PROGRESS");
    send("a", "B", "UNDECIDED", 2, 4);
    assertThat(brief("/api/tests", "tests")).containsExactly("a B UNDECIDED");
  }

  @Test
  void shipsStandBesideChanceOnlyWhereOpenExperimentsReport() throws IOException {
    send("a", "B", "ship", 1, 90);
    send("a", "B", "ship", 1, 90);
    send("a", "B", "PROGRESS", 2, 3);
    send("wide", "B", "PROGRESS", 1, 5);
    send("wide", "C", "no-gain", 1, 5);
    feed.event(card("silent", "a", "B", "ship", 1, 9), now);
    assertThat(feed.get("/api/overview").path("chance").findValuesAsText("chance"))
        .satisfiesExactly(
            shop ->
                assertThat(shop)
                    .startsWith(
                        "1 ship, of which up to 0.15 are expected by chance (3 runs at alpha"
                            + " 0.05)."),
            silent -> assertThat(silent).startsWith("1 ship. To tell how many"));
    assertThat(feed.get("/api/monitors").findValuesAsText("reportsProgress"))
        .containsExactly("true", "false");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'type':'VERDICT','verdict':'ship','arm':'B'",
        "'type':'VERDICT','arm':'B','metrics':{}",
        "'type':'PROGRESS','metrics':{}",
        "'type':'PROGRESS','arm':'B','metrics':{'g':null}"
      })
  void halfAScorecardIsNoEvent(String fields) throws IOException {
    feed.event("{'monitor':'shop','key':'a','n':1," + fields + "}", now);
    JsonNode overview = feed.get("/api/overview");
    assertThat(overview.path("unreadable").asInt()).isOne();
    assertThat(overview.path("scorecards")).isEmpty();
  }

  @Test
  void veryManyKeysStayWithinTheBudgetAndThoseSilentLongestGo() {
    Board board = new Board(100_000);
    for (int key = 0; key < 2000; key++) {
      board.add(
          card("shop", "k" + key, "B", "PROGRESS", 1, 5).replace('\'', '"').getBytes(UTF_8), now);
    }
    List<Standing> kept = board.treatments(Standing.Shelf.SCORECARDS);
    assertThat(kept.stream().mapToLong(Standing::bytes).sum()).isBetween(90_000L, 100_000L);
    assertThat(kept.get(kept.size() - 1).test().key()).isEqualTo("k1999");
    assertThat(board.counts().dropped()).isEqualTo(2000 - kept.size());
  }
}
