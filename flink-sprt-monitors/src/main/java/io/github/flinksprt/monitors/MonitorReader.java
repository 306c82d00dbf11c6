package io.github.flinksprt.monitors;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.Configurable;
import io.github.flinksprt.MartingaleTest;
import io.github.flinksprt.Method;
import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.flink.internal.engine.Monitor;
import io.github.flinksprt.monitors.kinds.ErrorLevels;
import io.github.flinksprt.monitors.kinds.Inputs;
import io.github.flinksprt.monitors.kinds.Kinds;
import io.github.flinksprt.monitors.kinds.TestKind;
import io.github.flinksprt.monitors.yaml.Section;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads one monitor from YAML: the settings that all kinds of test share, around those that its
 * {@link TestKind} reads. A setting that nothing has read is refused.
 */
public final class MonitorReader {
  private static final List<String> SETTINGS =
      Stream.concat(
              Stream.of(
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
                  "progress-every"),
              Kinds.settings().stream())
          .distinct()
          .toList();

  private final Section section;

  private MonitorReader(Section section) {
    this.section = section;
  }

  /** Reads a monitor for records with those key fields and that time field. */
  public static MonitorConfig read(Section section, List<String> key, @Nullable String time) {
    return new MonitorReader(section).read(key, time);
  }

  private MonitorConfig read(List<String> key, @Nullable String time) {
    section.allowOnly(SETTINGS);
    String name = section.text("name");
    if (name.length() > 200) {
      throw section.error("name", "name may have at most 200 characters.");
    }
    TestKind kind = section.checked(() -> Kinds.read(section));
    SequentialTest test = section.checked(() -> withSharedSettings(kind.test()));
    boolean arms = !test.arms().isEmpty();
    Inputs inputs =
        new Inputs(
            kind.numbers(),
            arms ? section.text("arm") : null,
            arms ? section.textOrNull("unit") : null,
            where());
    if (kind.window() > 0 && (time == null || inputs.unit() == null)) {
      throw section.error(
          "window", "window needs unit on the monitor and time at the top of the config.");
    }
    section.refuseUnread("this " + section.text("test").toLowerCase(Locale.ROOT) + " monitor");

    Monitor monitor =
        new Monitor(
            name, name, test, inputs.signature(key, time), inputs.unit() != null, kind.window());
    section.checked(monitor::evaluator);
    return new MonitorConfig(
        monitor,
        inputs,
        kind,
        new ErrorLevels(
            section.numberOr("alpha", 0.05),
            section.numberOr("beta", Double.NaN),
            section.numberOr("futility-at", Double.NaN),
            section.numberOr("false-alarm-every", Double.NaN)));
  }

  private Map<String, List<String>> where() {
    Map<String, List<String>> where = new TreeMap<>();
    if (section.has("where")) {
      Section block = section.block("where");
      block.names().forEach(field -> where.put(field, block.texts(field)));
    }
    return where;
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
    // With false-alarm-every a test always restarts, so after-decision stays unread and is refused.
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
}
