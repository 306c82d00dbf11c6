package io.github.flinksprt.flink.internal;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.flink.Decision;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/** The key that is being served, with its timers and its output. One instance is reused. */
final class Scope {
  private @Nullable Object key;
  private @Nullable TimerService timers;
  private @Nullable Collector<Decision> out;

  @SuppressWarnings(
      "ReferenceEquality") // These two seldom change, and storing one costs a barrier.
  void enter(Object key, TimerService timers, Collector<Decision> out) {
    this.key = key;
    if (this.timers != timers || this.out != out) {
      this.timers = timers;
      this.out = out;
    }
  }

  String key() {
    return String.valueOf(key);
  }

  TimerService timers() {
    return requireNonNull(timers);
  }

  void emit(Decision decision) {
    requireNonNull(out).collect(decision);
  }
}
