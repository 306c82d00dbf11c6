package io.github.flinksprt.engine.spi;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The monitors that an engine runs, and the settings that they share. Durations are in
 * milliseconds, and 0 turns a feature off.
 *
 * @param joinsUnits whether the engine joins the records of its experiments by unit, within each
 *     key; else they come joined
 * @param reorder whether rows wait for the watermark and are sorted
 */
public record EngineSettings(
    List<Monitor> monitors,
    List<ExperimentMonitor> experiments,
    boolean joinsUnits,
    long seed,
    boolean reorder,
    long idHorizon,
    long expireAfter,
    boolean undecidedAtEnd,
    @Nullable ObservationListener listener)
    implements Serializable {
  /** For an engine without whole experiments. */
  public EngineSettings(
      List<Monitor> monitors,
      long seed,
      boolean reorder,
      long idHorizon,
      long expireAfter,
      boolean undecidedAtEnd,
      @Nullable ObservationListener listener) {
    this(
        monitors,
        List.of(),
        false,
        seed,
        reorder,
        idHorizon,
        expireAfter,
        undecidedAtEnd,
        listener);
  }

  /** The monitors and then the experiments, which is the order of a row's readings. */
  public List<Named> all() {
    return Stream.<Named>concat(monitors.stream(), experiments.stream()).toList();
  }

  public EngineSettings withListener(ObservationListener other) {
    return new EngineSettings(
        monitors,
        experiments,
        joinsUnits,
        seed,
        reorder,
        idHorizon,
        expireAfter,
        undecidedAtEnd,
        other);
  }
}
