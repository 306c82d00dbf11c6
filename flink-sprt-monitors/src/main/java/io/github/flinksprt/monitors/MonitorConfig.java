package io.github.flinksprt.monitors;

import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.engine.spi.Monitor;
import io.github.flinksprt.engine.spi.Periods;
import io.github.flinksprt.monitors.kinds.Chart;
import io.github.flinksprt.monitors.kinds.ErrorLevels;
import io.github.flinksprt.monitors.kinds.Inputs;
import io.github.flinksprt.monitors.kinds.TestKind;
import io.github.flinksprt.monitors.text.Text;
import io.github.flinksprt.monitors.yaml.Section;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * One monitor of a config: what the engine runs, the fields that it reads, and its kind of test.
 *
 * @param written the settings that are single values, as they were written
 */
public record MonitorConfig(
    Monitor monitor, Inputs inputs, TestKind kind, ErrorLevels levels, Map<String, String> written)
    implements Serializable {
  public String name() {
    return monitor.name();
  }

  public SequentialTest test() {
    return monitor.test();
  }

  /** The same monitor with its kind's {@link TestKind#sampler}. */
  public MonitorConfig forSampling() {
    return new MonitorConfig(monitor.withTest(kind.sampler(test())), inputs, kind, levels, written);
  }

  /** A sentence for each setting that is valid, but probably not what was meant. */
  public List<String> doubts() {
    Stream<String> ofConditions =
        Stream.concat(
                Stream.of(inputs.where()),
                inputs.numbers().values().stream()
                    .map(Inputs.Source::when)
                    .filter(Objects::nonNull))
            .flatMap(condition -> condition.doubts().stream());
    return Stream.concat(kind.doubts().stream(), ofConditions).toList();
  }

  /** Refuses an {@code expire-after} in that block that is too short for this monitor. */
  public void checkExpiry(Section top) {
    Periods periods = monitor.periods();
    if (periods != null && top.duration("expire-after", Long.MAX_VALUE, 1) < 2 * periods.length()) {
      throw top.error(
          "expire-after",
          "expire-after must be at least twice the every of monitor "
              + Text.quote(name())
              + ", or a key is forgotten before an empty period can show.");
    }
  }

  public Chart chart() {
    return kind.chart(levels);
  }
}
