package io.github.flinksprt.job.pipeline;

import io.github.flinksprt.Observation;
import io.github.flinksprt.engine.spi.ObservationListener;
import io.github.flinksprt.engine.spi.OpeningAlarm;
import io.github.flinksprt.flink.Decision;
import io.github.flinksprt.flink.Recovered;
import io.github.flinksprt.flink.Verdict;
import io.github.flinksprt.internal.UnitParts;
import io.github.flinksprt.web.report.Report;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Receives the observations and decisions of an embedded run, within its process. It is called from
 * several threads.
 */
public interface RunListener {
  /** An observation has reached a test, whose state has this seed. */
  void observed(String monitor, String key, long time, Observation observation, long seed);

  /** A row has come for a whole experiment, before its verdict or after. */
  default void reached(String monitor, String key, long time, UnitParts parts) {}

  void decided(Decision decision);

  void recovered(Recovered end);

  default void judged(Verdict verdict) {}

  /** Passes them on to a report. */
  static RunListener of(Report report) {
    return new RunListener() {
      @Override
      public void observed(
          String monitor, String key, long time, Observation observation, long seed) {
        report.observed(monitor, key, time, observation, seed);
      }

      @Override
      public void decided(Decision decision) {
        report.decided(decision);
      }

      @Override
      public void recovered(Recovered end) {
        report.recovered(end);
      }

      @Override
      public void judged(Verdict verdict) {
        report.judged(verdict);
      }
    };
  }

  /** Builds the pipeline, with the listener attached if there is one. */
  static Pipeline attach(
      @Nullable InProcess<RunListener> listener,
      Function<@Nullable ObservationListener, Pipeline> build) {
    if (listener == null) {
      return build.apply(null);
    }
    Pipeline pipeline =
        build.apply(
            new ObservationListener() {
              private static final long serialVersionUID = 1;

              @Override
              public void observed(
                  String monitor, String key, long time, Observation observation, long seed) {
                listener.get().observed(monitor, key, time, observation, seed);
              }

              @Override
              public void reached(String monitor, String key, long time, UnitParts parts) {
                listener.get().reached(monitor, key, time, parts);
              }
            });
    pipeline
        .events()
        .sinkTo(
            new CallbackSink<>(
                event -> {
                  if (event instanceof Recovered end) {
                    listener.get().recovered(end);
                  } else if (event instanceof Verdict verdict) {
                    listener.get().judged(verdict);
                  } else {
                    listener.get().decided(OpeningAlarm.unwrap(event));
                  }
                }))
        .name("report");
    return pipeline;
  }
}
