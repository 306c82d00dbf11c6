package io.github.flinksprt.sql.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.flinksprt.engine.spi.Counters;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.engine.spi.Host;
import io.github.flinksprt.engine.spi.MonitorEvent;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.functions.ProcessTableFunction;
import org.apache.flink.table.functions.ProcessTableFunction.TimeContext;
import org.apache.flink.util.FlinkRuntimeException;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Host} for an engine inside a process table function.
 *
 * <p>Flink stamps what a timer emits with that timer's time. So the engine is told that the
 * watermark is at the timer, however far it has jumped, and no event is stamped earlier than its
 * own time.
 */
final class TableHost implements Host {
  /** The timer for the end of the input: the last time that SQL can write. Frozen. */
  static final long END_TIMER = Instant.parse("9999-12-31T00:00:00Z").toEpochMilli();

  final ViewStates states = new ViewStates();
  final WaitingRows waiting = new WaitingRows(states);

  /** A timer is not told its key. */
  private final ValueState<String> storedKey =
      states.value(new ValueStateDescriptor<>("sql.key", Types.STRING));

  private final KeyReader keys;
  private final Function<String, Counters> counters;
  private final Consumer<MonitorEvent> out;
  private ProcessTableFunction.@Nullable Context context;

  /** Null within a timer. */
  private @Nullable RowData row;

  private long reached = EventTime.NONE;

  /** The latest time that this task has seen. */
  private long latest = EventTime.NONE;

  TableHost(KeyReader keys, Function<String, Counters> counters, Consumer<MonitorEvent> out) {
    this.keys = keys;
    this.counters = counters;
    this.out = out;
  }

  void enter(ProcessTableFunction.Context context) {
    this.context = context;
  }

  void atRow(RowData row, long time) {
    this.row = row;
    latest = Math.max(latest, time);
  }

  /** Returns the timer's time, as the engine knows it. */
  long atTimer() {
    row = null;
    long time = timers().time();
    return time == END_TIMER ? EventTime.END : time;
  }

  /**
   * Lets time pass up to a timer. What ends after the last row of bounded input is not complete.
   */
  void reach(long time, boolean hasRows) {
    latest = Math.max(latest, hasRows ? time : EventTime.NONE);
    reached =
        time != EventTime.END && flinksWatermark() == EventTime.END ? Math.min(time, latest) : time;
  }

  private TimeContext<Long> timers() {
    return requireNonNull(context).timeContext(Long.class);
  }

  /** An interval join holds back even the last watermark by its interval. */
  long flinksWatermark() {
    long watermark = requireNonNullElse(timers().currentWatermark(), EventTime.NONE);
    return watermark >= END_TIMER ? EventTime.END : watermark;
  }

  /** Makes the row's key known to its timers, and asks for the one at the end of the input. */
  void keepKey() {
    try {
      if (row != null && storedKey.value() == null) {
        storedKey.update(key());
        timers().registerOnTime(END_TIMER);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public String key() {
    try {
      return row != null ? keys.key(row) : storedKey.value();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public <T> ValueState<T> state(ValueStateDescriptor<T> descriptor) {
    return states.value(descriptor);
  }

  @Override
  public <T> ListState<T> state(ListStateDescriptor<T> descriptor) {
    throw new UnsupportedOperationException("A host that orders rows has no list state.");
  }

  @Override
  public <K, V> MapState<K, V> state(MapStateDescriptor<K, V> descriptor) {
    return states.map(descriptor);
  }

  @Override
  public boolean ordersRows() {
    return true;
  }

  @Override
  public long watermark() {
    return reached;
  }

  @Override
  public long endOfInput() {
    return latest;
  }

  /**
   * Flink 2.2 ignores a timer that the watermark has passed. The key's next timer does its work,
   * and the last is {@link #END_TIMER}.
   */
  @Override
  public void setTimer(long time) {
    if (time == EventTime.END) {
      keepKey();
      return;
    }
    long watermark = flinksWatermark();
    if (Math.max(time, watermark) < END_TIMER - 1) {
      timers().registerOnTime(Math.max(time, watermark + 1));
    }
  }

  /** Any other timer stays, since rows may wait for it too. */
  @Override
  public void deleteTimer(long time) {
    try {
      if (time == EventTime.END && waiting.isEmpty()) {
        timers().clearTimer(END_TIMER);
        storedKey.clear();
      }
    } catch (Exception e) {
      throw new FlinkRuntimeException(e);
    }
  }

  @Override
  public void overdue(long time) {
    throw new UnsupportedOperationException("Rows behind the watermark are late in SQL.");
  }

  @Override
  public void emit(MonitorEvent event) {
    out.accept(event);
  }

  @Override
  public Counters counters(String monitor) {
    return counters.apply(monitor);
  }
}
