package io.github.flinksprt.monitors.kinds;

import io.github.flinksprt.monitors.yaml.Section;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** The list of every {@link TestKind}, by the name that a config gives it. */
public final class Kinds {
  private record Entry(
      String name, List<String> settings, BiFunction<Section, MonitorContext, TestKind> reader) {}

  private static final List<Entry> ALL =
      List.of(
          new Entry("gaussian", GaussianKind.SETTINGS, GaussianKind::new),
          new Entry("bernoulli", BernoulliKind.SETTINGS, BernoulliKind::new),
          new Entry("poisson", PoissonKind.SETTINGS, PoissonKind::new),
          new Entry("exponential", ExponentialKind.SETTINGS, ExponentialKind::new),
          new Entry("variance", VarianceKind.SETTINGS, VarianceKind::new),
          new Entry("population", PopulationKind.SETTINGS, PopulationKind::new),
          new Entry("interval", IntervalKind.SETTINGS, IntervalKind::new),
          new Entry("conformal", ConformalKind.SETTINGS, ConformalKind::new),
          new Entry("anomaly", AnomalyKind.SETTINGS, AnomalyKind::new),
          new Entry("ab", AbKind.SETTINGS, AbKind::new),
          new Entry("srm", SampleRatioKind.SETTINGS, SampleRatioKind::new));

  private Kinds() {}

  /** The settings that any kind has of its own. */
  public static List<String> settings() {
    return ALL.stream().flatMap(entry -> entry.settings.stream()).distinct().toList();
  }

  /**
   * Reads the kind that a monitor names, with its settings. An {@link ExperimentReader} reads the
   * one other.
   */
  public static TestKind read(Section monitor, MonitorContext context) {
    List<String> names =
        Stream.concat(ALL.stream().map(Entry::name), Stream.of(ExperimentReader.NAME)).toList();
    return ALL.get(names.indexOf(monitor.choice("test", names.toArray(String[]::new))))
        .reader
        .apply(monitor, context);
  }
}
