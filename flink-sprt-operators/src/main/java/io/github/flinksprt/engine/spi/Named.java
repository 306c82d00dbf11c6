package io.github.flinksprt.engine.spi;

/** A monitor of any kind, as readings, counters and clocks know it. */
public interface Named {
  String name();

  /** Identifies its readings. */
  int tag();

  /** Identifies its state among those of a key. */
  int stateId();
}
