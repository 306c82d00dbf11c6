package io.github.flinksprt.job.pipeline;

import io.github.flinksprt.Observation;
import io.github.flinksprt.flink.Decision;
import io.github.flinksprt.flink.internal.Plan;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Follows an embedded run from within its process. It is called from several threads. */
public interface Witness {
  /** An observation has reached a test, whose state has this seed. */
  void observed(String monitor, String key, long time, Observation observation, long seed);

  void decided(Decision decision);

  /** Builds the pipeline, with the witness attached if there is one. */
  static Pipeline follow(
      @Nullable Local<Witness> witness, Function<Plan.@Nullable Tracer, Pipeline> build) {
    if (witness == null) {
      return build.apply(null);
    }
    Pipeline pipeline =
        build.apply(
            (monitor, key, time, observation, seed) ->
                witness.get().observed(monitor, key, time, observation, seed));
    pipeline
        .decisions()
        .sinkTo(new LocalSink<>(decision -> witness.get().decided(decision)))
        .name("report");
    return pipeline;
  }
}
