package io.github.flinksprt.system.surface;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.github.flinksprt.job.config.ConfigReader;
import io.github.flinksprt.monitors.text.Failure;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

/**
 * Finds the settings by trying configs on the reader. Its answer to nonsense names the candidates,
 * and a setting or a word counts once a config with it has been accepted.
 */
final class SettingSurface {
  /** Too far from every name for the reader to suggest one. */
  static final String NONSENSE = "zzzzzzzzzzzz";

  private static final Pattern KNOWN = Pattern.compile("Known here: (.*?)\\.(\\s|$)");
  private static final Pattern EXPECTED = Pattern.compile(" must be (.*?)(, but is|:)");
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String MONITOR = "/monitors/0";

  private static final String CONFIG =
      """
      {time: t, id: i, monitors: [{name: m, test: conformal, value: x}],
       kafka: {bootstrap-servers: b, input: in, output: out, schema-registry: {url: 'http://r'}}}
      """;

  /** The least that each kind of test needs. */
  private static final Map<String, String> KINDS =
      Map.ofEntries(
          Map.entry("gaussian", "{value: x, h0: 0.2, h1: 0.4, sd: 1}"),
          Map.entry("bernoulli", "{value: x, h0: 0.2, h1: 0.4}"),
          Map.entry("poisson", "{value: x, h0: 0.2, h1: 0.4}"),
          Map.entry("exponential", "{value: x, h0: 0.2, h1: 0.4}"),
          Map.entry("variance", "{value: x, h0: 0.2, h1: 0.4, mean: 0}"),
          Map.entry("population", "{value: x, h0: 0.2, h1: 0.4, size: 100}"),
          Map.entry("interval", "{value: x, sd: 1, tight-at: 100}"),
          Map.entry("conformal", "{value: x}"),
          Map.entry("anomaly", "{value: x, false-alarm-every: 1000}"),
          Map.entry("ab", "{value: x, arm: a, control: A, split: {A: 1, B: 1}}"),
          Map.entry(
              "experiment",
              "{arm: a, control: A, split: {A: 1, B: 1}, unit: u, window: 1 h, overrides: {k:"
                  + " {control: B, split: {A: 1, B: 1}}}, goals: [{name: g, value: x, cap: 1}],"
                  + " guardrails: [{name: h, value: x, cap: 1, margin: 0.1}]}"),
          Map.entry("srm", "{arm: a, split: {A: 1, B: 1}}"));

  /** Some settings and words are accepted only beside one of these. */
  private static final List<String> COMPANIONS =
      List.of(
          "{}",
          "{every: 1 min, aggregate: sum}",
          "{every: 1 min, aggregate: max}",
          "{futility-at: 0.2}",
          "{false-alarm-every: 1000}",
          "{beta: 0.2, max-samples: 5}",
          "{unit: u, mde: 0.1}",
          "{bet: power, kappa: 0.5}",
          "{score: residual, expected: e}",
          "{split: {field: w}, arms: [A, B]}");

  /** Each setting that takes no word takes one of these. */
  private static final List<JsonNode> VALUES =
      Stream.of("0.1", "1000", "1 h", "7 d", "y", "UTC", "UTF-8", "{y: 1}", "{}")
          .map(SettingSurface::yaml)
          .toList();

  private final List<String> lines = new ArrayList<>();

  private SettingSurface() {}

  static List<String> lines() {
    SettingSurface surface = new SettingSurface();
    JsonNode config = yaml(CONFIG);
    surface.explore("config ", List.of(config), "");
    surface.explore(
        "condition ",
        List.of(with(config, MONITOR, "where", yaml("{y: {}}"))),
        MONITOR + "/where/y");
    surface.addPartsOfKafkaRecords(config);
    for (String kind : words(refusal(with(config, MONITOR, "test", new TextNode(NONSENSE))))) {
      surface.explore("test " + kind + ": ", monitors(config, kind), MONITOR);
    }
    surface.addPartsOfExperiments(monitors(config, "experiment").get(0));
    return surface.lines;
  }

  private void addPartsOfExperiments(JsonNode config) {
    JsonNode canary = config.deepCopy();
    ((ObjectNode) canary.at(MONITOR)).remove(List.of("unit", "window", "guardrails"));
    List<JsonNode> goals = new ArrayList<>(List.of(config));
    for (String uncapped : List.of("quantile: 0.9", "trials: n")) {
      goals.add(with(canary, MONITOR, "goals", yaml("[{name: g, value: x, " + uncapped + "}]")));
    }
    explore("goal ", goals, MONITOR + "/goals/0");
    explore("guardrail ", List.of(config), MONITOR + "/guardrails/0");
    explore("override ", List.of(config), MONITOR + "/overrides/k");
  }

  private static List<JsonNode> monitors(JsonNode config, String kind) {
    assertThat(KINDS).as("a new kind of test needs an example").containsKey(kind);
    List<JsonNode> configs = new ArrayList<>();
    for (String companions : COMPANIONS) {
      ObjectNode monitor = JSON.createObjectNode().put("name", "m").put("test", kind);
      monitor.setAll((ObjectNode) yaml(KINDS.get(kind)));
      monitor.setAll((ObjectNode) yaml(companions));
      configs.add(with(config, "", "monitors", JSON.createArrayNode().add(monitor)));
    }
    assertThat(refusal(configs.get(0))).as("the refusal of a plain %s monitor", kind).isEmpty();
    return configs.stream().filter(SettingSurface::accepted).toList();
  }

  /** Adds the settings of the block that is at that place in the configs, and of those within. */
  private void explore(String label, List<JsonNode> configs, String block) {
    for (String name : known(refusal(with(configs.get(0), block, NONSENSE, VALUES.get(0))))) {
      List<String> words =
          configs.stream()
              .flatMap(
                  config ->
                      words(refusal(with(config, block, name, new TextNode(NONSENSE)))).stream())
              .distinct()
              .filter(
                  word -> !name.equals("test") && takes(configs, block, name, new TextNode(word)))
              .toList();
      if (!words.isEmpty()
          || configs.stream().anyMatch(config -> config.at(block).has(name) && accepted(config))
          || VALUES.stream().anyMatch(value -> takes(configs, block, name, value))) {
        lines.add(label + name);
        words.forEach(word -> lines.add(label + name + " = " + word));
        explore(
            label + name + ".",
            configs.stream()
                .map(
                    config ->
                        config.at(block).path(name).isObject()
                            ? config
                            : with(config, block, name, JSON.createObjectNode()))
                .toList(),
            block + "/" + name);
      }
    }
  }

  private void addPartsOfKafkaRecords(JsonNode config) {
    Pattern.compile("\\{\\w+: \\w+}")
        .matcher(refusal(with(config, "", "key", yaml("{kafka: " + NONSENSE + "}"))))
        .results()
        .map(part -> part.group())
        .filter(part -> takes(List.of(config), "", "key", yaml(part)))
        .forEach(part -> lines.add("field " + part));
  }

  /** The names that the refusal of an unknown setting lists. */
  static List<String> known(String refusal) {
    Matcher known = KNOWN.matcher(refusal);
    return known.find() ? List.of(known.group(1).split(", ")) : List.of();
  }

  /** The words with which a refusal says what a value must be. */
  private static List<String> words(String refusal) {
    Matcher expected = EXPECTED.matcher(refusal);
    return expected.find()
        ? Stream.of(expected.group(1).replace("one of ", "").split("[ ,]+"))
            .filter(word -> word.matches("[a-z][a-z_-]*\\d{0,2}"))
            .toList()
        : List.of();
  }

  private static boolean takes(List<JsonNode> configs, String block, String name, JsonNode value) {
    return configs.stream().anyMatch(config -> accepted(with(config, block, name, value)));
  }

  private static JsonNode with(JsonNode config, String block, String name, JsonNode value) {
    JsonNode copy = config.deepCopy();
    ((ObjectNode) copy.at(block)).set(name, value);
    return copy;
  }

  private static boolean accepted(JsonNode config) {
    return refusal(config).isEmpty();
  }

  private static String refusal(JsonNode config) {
    try {
      ConfigReader.parse("config", config.toString());
      return "";
    } catch (Failure e) {
      return e.getMessage();
    }
  }

  private static JsonNode yaml(String text) {
    return JSON.valueToTree(new Load(LoadSettings.builder().build()).loadFromString(text));
  }
}
