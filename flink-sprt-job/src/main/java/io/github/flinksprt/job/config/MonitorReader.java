package io.github.flinksprt.job.config;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.AbTest;
import io.github.flinksprt.Alternative;
import io.github.flinksprt.ConfidenceSequence;
import io.github.flinksprt.Configurable;
import io.github.flinksprt.Conformal;
import io.github.flinksprt.MartingaleTest;
import io.github.flinksprt.Method;
import io.github.flinksprt.Population;
import io.github.flinksprt.SampleRatioTest;
import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.Sprt;
import io.github.flinksprt.flink.internal.Monitor;
import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.job.config.Inputs.Role;
import io.github.flinksprt.job.config.Inputs.Source;
import io.github.flinksprt.job.io.Text;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Turns one item of {@code monitors} into a test. A setting counts as used once it has been read.
 */
final class MonitorReader {
  private static final List<String> SETTINGS =
      List.of(
          "name",
          "test",
          "value",
          "where",
          "alpha",
          "beta",
          "futility-at",
          "randomize",
          "false-alarm-every",
          "quiet",
          "method",
          "max-samples",
          "after-decision",
          "progress-every",
          "h0",
          "h1",
          "sd",
          "mean",
          "size",
          "tight-at",
          "side",
          "bet",
          "kappa",
          "score",
          "expected",
          "arm",
          "control",
          "split",
          "mde",
          "direction",
          "unit",
          "window",
          "cap");

  private final Section section;
  private final Map<Role, Source> numbers = new EnumMap<>(Role.class);
  private Model model =
      new Model.Unknown("its null comes from each record, so there is nothing to draw data from");
  private long window;

  MonitorReader(Section section) {
    this.section = section;
  }

  MonitorConfig read(List<String> key, @Nullable String time) {
    section.allowOnly(SETTINGS);
    String name = section.text("name");
    if (name.length() > 200) {
      throw section.error("name", "name may have at most 200 characters.");
    }
    String kind =
        section.choice(
            "test",
            "gaussian",
            "bernoulli",
            "poisson",
            "exponential",
            "variance",
            "population",
            "interval",
            "conformal",
            "ab",
            "srm");
    if (!kind.equals("srm")) {
      numbers.put(Role.VALUE, Source.of(section.text("value")));
    }
    SequentialTest test = section.checked(() -> withSharedSettings(test(kind)));
    boolean arms = !test.arms().isEmpty();
    Inputs inputs =
        new Inputs(
            numbers,
            arms ? section.text("arm") : null,
            arms ? section.textOrNull("unit") : null,
            where());
    if (window > 0 && (time == null || inputs.unit() == null)) {
      throw section.error(
          "window", "window needs unit on the monitor and time at the top of the config.");
    }
    section.refuseUnread("this " + kind + " monitor");
    Monitor monitor =
        new Monitor(name, name, test, inputs.signature(key, time), inputs.unit() != null, window);
    section.checked(monitor::evaluator);
    double alpha = numberOr("alpha", 0.05);
    double beta = numberOr("beta", Double.NaN);
    double threshold =
        kind.equals("interval")
            ? Double.NaN
            : numberOr(
                "false-alarm-every", (kind.equals("ab") ? test.arms().size() - 1 : 1) / alpha);
    return new MonitorConfig(
        monitor,
        inputs,
        model,
        alpha,
        beta,
        threshold,
        kind.equals("ab") ? Double.NaN : numberOr("futility-at", beta),
        section.has("false-alarm-every"));
  }

  private double numberOr(String name, double otherwise) {
    return section.has(name) ? section.number(name) : otherwise;
  }

  private Map<String, List<String>> where() {
    Map<String, List<String>> where = new TreeMap<>();
    if (section.has("where")) {
      Section block = section.block("where");
      block.names().forEach(field -> where.put(field, block.texts(field)));
    }
    return where;
  }

  private Configurable<?> test(String kind) {
    return switch (kind) {
      case "population" -> population();
      case "interval" -> interval();
      case "conformal" -> conformal();
      case "ab" -> experiment();
      case "srm" -> sampleRatio();
      default -> sprt(kind);
    };
  }

  private SequentialTest withSharedSettings(Configurable<?> base) {
    Configurable<?> test =
        base instanceof MartingaleTest<?> martingale ? withMartingaleSettings(martingale) : base;
    test = test.method(section.constant("method", Method.BOOSTED));
    if (section.has("alpha")) {
      test = test.alpha(section.number("alpha"));
    }
    if (section.has("max-samples")) {
      test = test.maxSamples(section.whole("max-samples"));
    }
    if (section.has("progress-every")) {
      test = test.progressEvery(section.whole("progress-every"));
    }
    // A watch re-arms by itself, which leaves this setting unread and so refused.
    if (!section.has("false-alarm-every")
        && section.option("after-decision", "stop", "restart").equals("restart")) {
      test = test.restartAfterDecision();
    }
    return test;
  }

  private MartingaleTest<?> withMartingaleSettings(MartingaleTest<?> base) {
    MartingaleTest<?> test = base;
    if (section.has("futility-at")) {
      test = test.futilityAt(section.number("futility-at"));
    }
    if (section.flag("randomize")) {
      require(
          section.constant("method", Method.BOOSTED) == Method.BOOSTED,
          "randomize needs method boosted");
      test = test.randomize();
    }
    if (section.has("false-alarm-every")) {
      test = test.falseAlarmEvery(section.number("false-alarm-every"));
    }
    if (section.has("quiet")) {
      require(section.has("false-alarm-every"), "quiet needs false-alarm-every");
      test = test.quiet(section.whole("quiet"));
    }
    return test;
  }

  private Sprt sprt(String family) {
    Alternative h1 = alternative();
    boolean forecast =
        section.isBlock("h0")
            || numbers.containsKey(Role.H1)
            || (family.equals("gaussian") && section.isBlock("sd"));
    Sprt test = forecast ? forecast(family, h1) : fixed(family, h1);
    return section.has("beta") ? test.beta(section.number("beta")) : test;
  }

  private Sprt fixed(String family, Alternative h1) {
    double h0 = section.number("h0");
    double known =
        family.equals("gaussian")
            ? section.number("sd")
            : family.equals("variance") ? section.number("mean") : 0;
    model = new Model.Parametric(family, h0, h1.valueAt(h0).orElse(Double.NaN), known);
    return switch (family) {
      case "gaussian" -> Sprt.gaussian(h0, h1, known);
      case "bernoulli" -> Sprt.bernoulli(h0, h1);
      case "poisson" -> Sprt.poisson(h0, h1);
      case "exponential" -> Sprt.exponential(h0, h1);
      default -> Sprt.variance(h0, h1, known);
    };
  }

  private Sprt forecast(String family, Alternative h1) {
    numbers.put(Role.H0, source("h0"));
    if (family.equals("gaussian")) {
      numbers.put(Role.SD, source("sd"));
    }
    if (!section.isBlock("h0") && !family.equals("gaussian")) {
      require(
          section.number("h0") > 0 && (family.equals("poisson") || section.number("h0") < 1),
          "h0 is out of range for a " + family + " test");
    }
    return switch (family) {
      case "gaussian" -> Sprt.gaussianForecast(h1);
      case "bernoulli" -> Sprt.bernoulliForecast(h1);
      case "poisson" -> Sprt.poissonForecast(h1);
      default ->
          throw section.error(
              "h0", "Only gaussian, bernoulli and poisson tests take h0 or h1 from a field.");
    };
  }

  private Source source(String name) {
    if (!section.isBlock(name)) {
      double constant = section.number(name);
      return new Source(
          null,
          name.equals("sd") ? Checks.positive(name, constant) : Checks.finite(name, constant));
    }
    Section block = section.block(name);
    block.allowOnly(List.of("field"));
    return Source.of(block.text("field"));
  }

  private Alternative alternative() {
    if (section.isNumber("h1")) {
      return Alternative.of(section.number("h1"));
    }
    if (!section.isBlock("h1")) {
      List<String> words = List.of("greater", "less", "different");
      String word = section.text("h1").toLowerCase(Locale.ROOT);
      return switch (word) {
        case "greater" -> Alternative.greater();
        case "less" -> Alternative.less();
        case "different" -> Alternative.different();
        default ->
            throw section.error(
                "h1",
                "h1 must be a number such as 0.5, or greater, less or different, but is "
                    + Text.quote(word)
                    + "."
                    + Text.suggestion(word, words));
      };
    }
    Section block = section.block("h1");
    block.allowOnly(List.of("field", "shift", "ratio", "odds-ratio"));
    require(
        block.names().size() == 1,
        "h1 must have exactly one of field, shift, ratio and odds-ratio");
    if (block.has("field")) {
      numbers.put(Role.H1, Source.of(block.text("field")));
      return Alternative.observed();
    }
    return block.checked(
        () ->
            block.has("shift")
                ? Alternative.shift(block.number("shift"))
                : block.has("ratio")
                    ? Alternative.ratio(block.number("ratio"))
                    : Alternative.oddsRatio(block.number("odds-ratio")));
  }

  private Population population() {
    Alternative h1 = alternative();
    double h0 = section.number("h0");
    double value = h1.valueAt(h0).orElse(Double.NaN);
    boolean rising =
        Double.isNaN(value)
            ? !section.isBlock("h1") && section.text("h1").equalsIgnoreCase("greater")
            : value > h0;
    model = new Model.Urn(section.whole("size"), h0, value, rising);
    return Population.of(section.whole("size"), h0, h1);
  }

  private ConfidenceSequence interval() {
    model = new Model.Unknown("an interval never stops, so it has no sample size");
    return ConfidenceSequence.gaussian(section.number("sd"), section.whole("tight-at"))
        .side(section.constant("side", ConfidenceSequence.Side.BOTH));
  }

  private Conformal conformal() {
    Conformal test =
        switch (section.option("bet", "drift", "spikes", "jumper", "power")) {
          case "drift" -> Conformal.drift();
          case "spikes" -> Conformal.spikes();
          case "jumper" -> Conformal.jumper();
          default -> Conformal.power(section.number("kappa"));
        };
    String name = section.option("score", "value", "change", "deviation", "residual", "p-value");
    if (name.equals("residual")) {
      numbers.put(Role.EXPECTED, Source.of(section.text("expected")));
    }
    Conformal.Score score =
        name.equals("residual")
            ? Conformal.Score.VALUE
            : section.constant("score", Conformal.Score.VALUE);
    model = new Model.Ranks(score);
    return test.score(score);
  }

  private Map<String, Double> split() {
    Section block = section.block("split");
    Map<String, Double> weights = new TreeMap<>();
    block.names().forEach(arm -> weights.put(arm, block.number(arm)));
    return weights;
  }

  private static Map<String, Double> shares(Map<String, Double> weights) {
    double total = weights.values().stream().mapToDouble(Double::doubleValue).sum();
    Map<String, Double> shares = new TreeMap<>(weights);
    shares.replaceAll((arm, weight) -> weight / total);
    return shares;
  }

  private SampleRatioTest sampleRatio() {
    model = new Model.Shares(shares(split()));
    return SampleRatioTest.of(split());
  }

  private AbTest experiment() {
    AbTest.Effect effect = section.constant("direction", AbTest.Effect.EITHER);
    AbTest test = AbTest.of(section.text("control"), split()).direction(effect);
    if (section.has("mde")) {
      test = test.mde(section.number("mde"));
    }
    if (section.has("cap")) {
      test = test.cap(section.number("cap"));
    }
    if (section.has("beta")) {
      test = test.beta(section.number("beta"));
    }
    window = section.duration("window", 0, 1);
    double lift = numberOr("mde", AbTest.DEFAULT_MDE) * (effect == AbTest.Effect.DECREASE ? -1 : 1);
    model =
        new Model.Arms(
            shares(split()), section.text("control"), lift, effect == AbTest.Effect.EITHER ? 2 : 1);
    return test;
  }
}
