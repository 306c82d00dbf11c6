package io.github.flinksprt.formats.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.flinksprt.AbTest;
import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Method;
import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.SampleRatioTest;
import io.github.flinksprt.Scorecard;
import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.Sprt;
import io.github.flinksprt.TestState;
import io.github.flinksprt.flink.Decision;
import io.github.flinksprt.flink.Verdict;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Events and dead letters, as docs/events.md describes them. */
class EventJsonTest {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Sprt BIAS = Sprt.gaussian(0, 1, 1);
  private static final Map<String, Integer> EVEN = Map.of("A", 1, "B", 1);
  private static final JsonWriter.Body PLACE = json -> json.writeNumberField("line", 7);

  private static Observation value(double value) {
    return new Observation().value(value);
  }

  /** What the last observation decides, or else the open test. */
  private static Decision after(SequentialTest test, Observation... observations) {
    Evaluator evaluator = Evaluator.of(test);
    TestState state = evaluator.start(1);
    boolean decided = false;
    for (Observation observation : observations) {
      decided = evaluator.observe(state, observation);
    }
    Result result = (decided ? evaluator.results(state) : evaluator.undecided(state)).get(0);
    return new Decision(result, "7f", "m", "Zürich\n", Instant.parse("2026-01-06T05:00:00Z"));
  }

  private static JsonNode event(SequentialTest test, Observation... observations)
      throws IOException {
    return JSON.readTree(EventJson.event(after(test, observations), false));
  }

  private static DeadLetter letter(String reason, byte[] content) {
    DeadLetter letter = new DeadLetter();
    letter.reason = reason;
    letter.content = content;
    return letter;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRejectionIsOneLineWithATimeOnlyIfTheDataHasOne(boolean withTime) {
    assertThat(EventJson.event(after(BIAS, value(9)), withTime))
        .asString(UTF_8)
        .isEqualTo(
            ("{'id':'7f','monitor':'m','key':'Zürich\\n','type':'REJECT','run':1,'n':1,'seen':1,"
                    + "'e_value':20.0,'log_e_value':"
                    + Math.log(20)
                    + ",'p_value':0.05,'direction':'up','estimate':9.0"
                    + (withTime ? ",'time':'2026-01-06T05:00:00Z'}" : "}"))
                .replace('\'', '"'));
  }

  @Test
  void aNumberWithNoFiniteValueIsNull() throws IOException {
    JsonNode event = event(BIAS.beta(0.2), value(-9));
    assertThat(event.path("type").asText()).isEqualTo("FUTILITY");
    assertThat(event.path("e_value")).hasToString("0.0");
    assertThat(event.path("log_e_value").isNull()).isTrue();
  }

  @Test
  void anInconclusiveEventSaysWhy() throws IOException {
    JsonNode event = event(BIAS.maxSamples(1), value(0.5));
    assertThat(event.path("type").asText() + " " + event.path("reason").asText())
        .isEqualTo("INCONCLUSIVE max-samples");
  }

  @Test
  void anAlarmHasItsStatisticAndWhatWasSeenInPlaceOfAnEValue() throws IOException {
    JsonNode event = event(BIAS.method(Method.UNBOOSTED).falseAlarmEvery(100), value(9));
    assertThat(event.fieldNames()).toIterable().doesNotContain("e_value", "log_e_value", "p_value");
    assertThat(event.path("statistic").asDouble()).isCloseTo(Math.exp(9 - 0.5), within(1e-6));
    assertThat(event.path("value")).hasToString("9.0");
    assertThat(event.path("expected")).hasToString("0.0");
    assertThat(event.path("since")).hasToString("0");
  }

  @Test
  void aLiftOverAControlWhoseMeanIsZeroIsNullAndNotLeftOut() throws IOException {
    JsonNode event = event(AbTest.of("A", EVEN), value(0).arm("A"), value(1).arm("B"));
    assertThat(event.path("arm").asText()).isEqualTo("B");
    assertThat(event.path("estimate").isNull()).isTrue();
    assertThat(event.path("upper").isNull()).isTrue();
    assertThat(event.path("arms"))
        .hasToString("{\"A\":{\"count\":1,\"mean\":0.0},\"B\":{\"count\":1,\"mean\":1.0}}");
  }

  @Test
  void anEventOfTheSplitHasCountsButNeitherMeansNorBounds() throws IOException {
    JsonNode event =
        event(SampleRatioTest.of(EVEN), value(0).arm("A"), value(0).arm("B"), value(0).arm("B"));
    assertThat(event.path("arms")).hasToString("{\"A\":{\"count\":1},\"B\":{\"count\":2}}");
    assertThat(event.fieldNames()).toIterable().doesNotContain("lower", "upper");
  }

  @Test
  void aDeadLetterHasItsReasonItsPlaceAndItsContent() {
    assertThat(EventJson.deadLetter(letter("broken", "Zürich".getBytes(UTF_8)), PLACE))
        .asString(UTF_8)
        .isEqualTo("{\"reason\":\"broken\",\"line\":7,\"content\":\"Zürich\"}");
  }

  @Test
  void contentThatIsNoUtf8AlsoComesAsBase64() throws IOException {
    byte[] content = {'a', (byte) 0xff, 0};
    assertThat(
            JSON.readTree(EventJson.deadLetter(letter("broken", content), PLACE))
                .path("content_base64")
                .binaryValue())
        .isEqualTo(content);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void contentIsCutAt128KibAndThenMarked(int excess) throws IOException {
    JsonNode written =
        JSON.readTree(
            EventJson.deadLetter(
                letter("broken", "x".repeat(131_072 + excess).getBytes(UTF_8)), PLACE));
    assertThat(written.path("content").asText()).hasSize(131_072);
    assertThat(written.path("truncated").asBoolean()).isEqualTo(excess > 0);
  }

  /** A zero byte takes six in JSON. */
  @ParameterizedTest
  @ValueSource(ints = {60, 500, 5000})
  void aLetterFitsItsLimitAndGivesUpItsContentBeforeItsReason(int limit) throws IOException {
    String reason = "r".repeat(200);
    byte[] json = EventJson.deadLetter(letter(reason, new byte[10_000]), PLACE, limit);
    assertThat(json.length).isBetween(limit / 2, limit);
    JsonNode written = JSON.readTree(json);
    assertThat(written.path("line").asInt()).isEqualTo(7);
    assertThat(written.path("truncated").asBoolean()).isTrue();
    assertThat(written.path("reason").asText().equals(reason)).isEqualTo(limit >= 500);
  }

  @Test
  void aVerdictHasItsMetricsByNameAndAnOpenOneSaysWhatItWaitsFor() {
    List<Scorecard.Line> lines =
        List.of(
            new Scorecard.Line(
                "errors",
                "guardrail",
                "safe",
                true,
                OptionalDouble.of(0.25),
                OptionalDouble.empty(),
                OptionalDouble.of(0.5),
                List.of(
                    new Result.Arm("A", 3, OptionalDouble.of(0)),
                    new Result.Arm("B", 4, OptionalDouble.of(0.25)))));
    String metrics =
        "'metrics':{'errors':{'role':'guardrail','status':'safe','absolute':true,'estimate':0.25,"
            + "'lower':null,'upper':0.5,'arms':{'A':{'count':3,'mean':0.0},'B':{'count':4,'mean':0.25}}}}";
    Scorecard shipped =
        new Scorecard(Optional.of("ship"), "B", 7, 9, lines, Optional.empty(), false);
    Scorecard open =
        new Scorecard(Optional.empty(), "B", 7, 9, lines, Optional.of(Instant.EPOCH), true);

    assertThat(
            Stream.of(
                    new Verdict(Verdict.Type.VERDICT, shipped, 1, "7f", "m", "k", Instant.EPOCH),
                    new Verdict(Verdict.Type.UNDECIDED, open, 1, "7f", "m", "k", null))
                .map(
                    event ->
                        new String(EventJson.event(event, true), UTF_8).strip().replace('"', '\'')))
        .containsExactly(
            "{'id':'7f','monitor':'m','key':'k','type':'VERDICT','verdict':'ship','arm':'B','run':1,'n':7,'seen':9,"
                + metrics
                + ",'time':'1970-01-01T00:00:00Z'}",
            "{'id':'7f','monitor':'m','key':'k','type':'UNDECIDED','arm':'B','run':1,'n':7,'seen':9,"
                + "'next_look':'1970-01-01T00:00:00Z','doubtful_split':true,"
                + metrics
                + "}");
  }
}
