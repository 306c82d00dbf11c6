package io.github.flinksprt.flink.internal;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.flink.Decision;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/** The key that is being served, with its timers and its output. One instance is reused. */
final class Scope {
  private KeyedProcessFunction<?, ?, Decision>.@Nullable Context context;
  private @Nullable Collector<Decision> out;

  @SuppressWarnings("ReferenceEquality") // They seldom change, and storing one costs a barrier.
  void enter(KeyedProcessFunction<?, ?, Decision>.Context context, Collector<Decision> out) {
    if (this.context != context || this.out != out) {
      this.context = context;
      this.out = out;
    }
  }

  String key() {
    return String.valueOf(requireNonNull(context).getCurrentKey());
  }

  TimerService timers() {
    return requireNonNull(context).timerService();
  }

  void emit(Decision decision) {
    requireNonNull(out).collect(decision);
  }
}
