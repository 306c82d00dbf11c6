package io.github.flinksprt.web.watch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.github.flinksprt.formats.output.JsonWriter;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.RecordLayout;
import io.github.flinksprt.monitors.kinds.ExperimentConfig;
import io.github.flinksprt.monitors.text.Failure;
import io.github.flinksprt.monitors.text.Text;
import io.github.flinksprt.web.page.Experiments;
import io.github.flinksprt.web.page.Incident;
import io.github.flinksprt.web.page.Page;
import io.github.flinksprt.web.server.WebServer;
import java.io.IOException;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The JSON that the live page asks for. Frozen: the parameters and fields of {@code /api/tests}.
 * The other paths serve the page alone.
 */
final class WatchApi {
  private static final JsonFactory JSON = new JsonFactory();
  private static final List<String> PARAMETERS =
      List.of("key", "monitor", "arm", "type", "q", "attention", "offset", "limit");
  private static final int MOST_TESTS = 1000;

  private static final int MOST_EXPERIMENTS = 24;

  /** For how long a decision needs attention, unless a recovery is to end it. */
  private static final long RECENT = TimeUnit.DAYS.toMillis(1);

  private final RecordLayout layout;
  private final String topic;
  private final Board board;
  private final DeadLetters letters;
  private final Supplier<Feed.Status> status;

  WatchApi(
      RecordLayout layout,
      String topic,
      Board board,
      DeadLetters letters,
      Supplier<Feed.Status> status) {
    this.layout = layout;
    this.topic = topic;
    this.board = board;
    this.letters = letters;
    this.status = status;
  }

  private static WebServer.Response object(JsonWriter.Body fields) {
    return new WebServer.Response(
        "application/json",
        out -> {
          try (JsonGenerator json = JSON.createGenerator(out)) {
            json.writeStartObject();
            fields.write(json);
            json.writeEndObject();
          }
        });
  }

  private static void events(JsonGenerator json, String name, Stream<byte[]> events)
      throws IOException {
    json.writeArrayFieldStart(name);
    for (byte[] event : events.toList()) {
      json.writeRawValue(new String(event, UTF_8));
    }
    json.writeEndArray();
  }

  /** The latest event of each monitor, key and arm. */
  WebServer.Response tests(Map<String, String> query) {
    for (String name : query.keySet()) {
      if (!PARAMETERS.contains(name)) {
        throw Failure.usage(
            "Unknown parameter "
                + Text.quote(name)
                + ". Known: "
                + String.join(", ", PARAMETERS)
                + ".");
      }
    }
    int offset = whole(query, "offset", 0, Integer.MAX_VALUE);
    if (!query.getOrDefault("attention", "true").equals("true")) {
      throw Failure.usage("attention can only be true.");
    }
    boolean attention = query.containsKey("attention");
    long since = System.currentTimeMillis() - RECENT;
    Board.Selection selection =
        board.select(
            query.get("key"),
            attention
                ? filter(
                    query,
                    standing -> requireNonNull(standing.concern()).last().type(),
                    standing -> standing.needsAttention(since))
                : filter(query, Standing::type, any -> true),
            offset,
            whole(query, "limit", 100, MOST_TESTS));
    return object(
        json -> {
          events(
              json,
              "tests",
              selection.tests().stream()
                  .map(
                      standing ->
                          attention
                              ? requireNonNull(standing.concern()).last().json()
                              : standing.latest()));
          json.writeNumberField("total", selection.total());
          json.writeNumberField("offset", offset);
          writeBrokenSplits(json, selection.tests().stream().map(Standing::test));
          Feed.Status now = status.get();
          json.writeBooleanField(
              "complete",
              now.problem() == null
                  && now.behind() == 0
                  && now.skipped() == 0
                  && board.counts().dropped() == 0);
        });
  }

  private static Predicate<Standing> filter(
      Map<String, String> query, Function<Standing, EventType> typeOf, Predicate<Standing> first) {
    String monitor = query.get("monitor");
    String arm = query.get("arm");
    String words = query.getOrDefault("q", "").toLowerCase(Locale.ROOT);
    Set<EventType> types = EnumSet.allOf(EventType.class);
    if (query.containsKey("type")) {
      List<String> names = List.of(query.get("type").toUpperCase(Locale.ROOT).split(",", -1));
      if (!types.stream().map(EventType::name).toList().containsAll(names)) {
        throw Failure.usage("type must be one or more of " + types + ", joined by commas.");
      }
      types.removeIf(type -> !names.contains(type.name()));
    }
    return standing ->
        first.test(standing)
            && types.contains(typeOf.apply(standing))
            && (monitor == null || monitor.equals(standing.test().monitor()))
            && (arm == null || arm.equals(standing.test().arm()))
            && (words.isEmpty() || standing.test().mentions(words));
  }

  private static int whole(Map<String, String> query, String name, int otherwise, int most) {
    String text = query.getOrDefault(name, Integer.toString(otherwise));
    if (!text.matches("\\d{1,10}") || Long.parseLong(text) > most) {
      throw Failure.usage(
          name
              + " must be a whole number from 0 to "
              + most
              + ", but is "
              + Text.quote(text)
              + ".");
    }
    return Integer.parseInt(text);
  }

  private Board.Selection ofKey(String key) {
    return board.select(key, any -> true, 0, MOST_TESTS);
  }

  WebServer.Response key(Map<String, String> query) {
    List<Standing> tests = ofKey(query.getOrDefault("key", "")).tests();
    return object(
        json -> {
          events(json, "tests", tests.stream().map(Standing::latest));
          events(
              json,
              "decisions",
              tests.stream()
                  .flatMap(standing -> standing.decisions().stream())
                  .sorted(
                      Comparator.comparingLong(Decided::time)
                          .thenComparingLong(Decided::written)
                          .reversed())
                  .map(Decided::json));
          json.writeNumberField("decided", tests.stream().mapToLong(Standing::decided).sum());
          json.writeArrayFieldStart("concerns");
          for (Standing standing : tests) {
            if (standing.concern() != null) {
              Incident.write(json, standing.concern());
            }
          }
          json.writeEndArray();
          writeBrokenSplits(json, tests.stream().map(Standing::test));
          json.writeArrayFieldStart("charts");
          for (Standing standing : tests.stream().filter(one -> !one.track().isEmpty()).toList()) {
            json.writeStartObject();
            json.writeStringField("monitor", standing.test().monitor());
            standing.track().write(json, standing.test().arm());
            json.writeEndObject();
          }
          json.writeEndArray();
        });
  }

  WebServer.Response monitors() {
    return object(
        json -> {
          json.writeStringField("topic", topic);
          json.writeStringField("key", String.join(", ", layout.key()));
          json.writeArrayFieldStart("monitors");
          for (MonitorConfig monitor : layout.monitors()) {
            json.writeStartObject();
            Page.describe(json, monitor);
            json.writeEndObject();
          }
          for (ExperimentConfig experiment : layout.experiments()) {
            json.writeStartObject();
            Experiments.describe(json, experiment);
            json.writeEndObject();
          }
          json.writeEndArray();
        });
  }

  WebServer.Response overview() {
    long now = System.currentTimeMillis();
    Attention attention = new Attention(board.concerned(), now - RECENT);
    Board.Selection experiments = board.experiments(MOST_EXPERIMENTS);
    Board.Selection scorecards = board.scorecards(MOST_EXPERIMENTS);
    return object(
        json -> {
          json.writeNumberField("now", now);
          writeStatus(json);
          attention.write(json);
          writeChance(json);
          events(json, "experiments", experiments.tests().stream().map(Standing::latest));
          json.writeNumberField("experimentTotal", experiments.total());
          events(json, "scorecards", scorecards.tests().stream().map(Standing::latest));
          json.writeNumberField("scorecardTotal", scorecards.total());
          writeBrokenSplits(
              json,
              Stream.concat(
                  attention.shown(),
                  Stream.of(experiments, scorecards)
                      .flatMap(shown -> shown.tests().stream())
                      .map(Standing::test)));
          writeRefusals(json);
        });
  }

  private void writeChance(JsonGenerator json) throws IOException {
    Map<String, List<Tally>> tallies = board.tallies();
    json.writeArrayFieldStart("chance");
    for (MonitorConfig monitor : layout.monitors()) {
      writeChance(
          json,
          monitor.name(),
          Tally.sentence(monitor, tallies.getOrDefault(monitor.name(), List.of())));
    }
    List<Standing> treatments = board.treatments(Standing.Shelf.SCORECARDS);
    for (ExperimentConfig experiment : layout.experiments()) {
      writeChance(json, experiment.name(), Tally.sentence(experiment, treatments));
    }
    json.writeEndArray();
  }

  private static void writeChance(JsonGenerator json, String monitor, String sentence)
      throws IOException {
    json.writeStartObject();
    json.writeStringField("name", monitor);
    json.writeStringField("chance", sentence);
    json.writeEndObject();
  }

  private void writeStatus(JsonGenerator json) throws IOException {
    Feed.Status now = status.get();
    json.writeStringField("problem", now.problem());
    json.writeNumberField("behind", now.behind());
    json.writeNumberField("skipped", now.skipped());
    json.writeObjectField("jobIsAbsent", now.jobIsAbsent());
    Board.Counts counts = board.counts();
    json.writeNumberField("events", counts.events());
    json.writeNumberField("unreadable", counts.unreadable());
    json.writeNumberField("tests", counts.tests());
    json.writeNumberField("dropped", counts.dropped());
    json.writeNumberField("droppedOpen", counts.droppedOpen());
  }

  /** The tests of the split that have rejected, on the keys of those experiments. */
  private void writeBrokenSplits(JsonGenerator json, Stream<TestId> shown) throws IOException {
    json.writeArrayFieldStart("brokenSplits");
    for (Standing split :
        shown
            .filter(test -> !test.arm().isEmpty())
            .map(TestId::key)
            .distinct()
            .flatMap(key -> ofKey(key).tests().stream())
            .filter(Standing::isBrokenSplit)
            .toList()) {
      json.writeStartObject();
      json.writeStringField("key", split.test().key());
      json.writeStringField("monitor", split.test().monitor());
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private void writeRefusals(JsonGenerator json) throws IOException {
    json.writeNumberField("forgottenRefusals", letters.forgotten());
    json.writeArrayFieldStart("refusals");
    for (DeadLetters.Kind kind : letters.kinds()) {
      json.writeStartObject();
      json.writeNumberField("count", kind.count());
      json.writeNumberField("written", kind.written());
      json.writeStringField("reason", kind.reason());
      json.writeStringField("place", kind.place());
      json.writeStringField("content", kind.content());
      json.writeEndObject();
    }
    json.writeEndArray();
  }
}
