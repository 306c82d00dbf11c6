package io.github.flinksprt.flink.internal.prepare;

import io.github.flinksprt.engine.spi.Counters;
import io.github.flinksprt.engine.spi.Reading;
import org.jspecify.annotations.Nullable;

/** One monitor's way through the engine, for the current key. */
interface Lane {
  int tag();

  Counters counters();

  /** Null unless it tests periods. */
  @Nullable PeriodPreparer periods();

  /** An experiment in event time takes the reading only at the next {@link #endTies}. */
  void accept(Reading reading, long time) throws Exception;

  void endTies(long time) throws Exception;

  void reportUndecided() throws Exception;

  /** Forgets the key. */
  void expire() throws Exception;
}
