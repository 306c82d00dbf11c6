package io.github.flinksprt.flink.internal.engine;

/** The counters of one monitor. */
public interface Counters {
  void add(Count count, long amount);

  default void add(Count count) {
    add(count, 1);
  }
}
