package io.github.flinksprt.web.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.web.page.Incident;
import java.io.IOException;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A test's last rejection, alarm, roll-back or broken split.
 *
 * @param first the alarm that opened its incident; without {@code recovery}, the same as {@code
 *     last}
 * @param end the recovery, once it has come
 */
record Concern(
    TestId test,
    String direction,
    Incident.State state,
    Decided first,
    Decided last,
    @Nullable Decided end)
    implements Incident.Member {
  /** An alarm adds to an incident that is open. Anything else replaces what was before. */
  static Concern after(@Nullable Concern before, TestId test, Event event, Decided next) {
    return next.type() == EventType.ALARM && before != null && before.state == Incident.State.OPEN
        ? new Concern(test, before.direction, before.state, before.first, next, null)
        : new Concern(
            test,
            event.fields().path("direction").asText().intern(),
            event.opensIncident() ? Incident.State.OPEN : Incident.State.UNKNOWN,
            next,
            next,
            null);
  }

  /**
   * The alarms of an incident end together, so any later recovery ends the last of them, even one
   * whose own alarm was never read.
   */
  Concern with(Decided recovery) {
    boolean ends =
        recovery.isRecoveryOf(last)
            || (recovery.isRecoveryOf(first) && recovery.seen() >= last.seen())
            || (last.type() == EventType.ALARM
                && last.time() != EventTime.NONE
                && recovery.time() > last.time());
    return ends && end == null
        ? new Concern(test, direction, Incident.State.ENDED, first, last, recovery)
        : this;
  }

  /** The latest of its events. */
  Decided news() {
    return end == null ? last : end;
  }

  /** Whether it is open, however old, or else has news that was written since that time. */
  boolean isCurrent(long since) {
    return state == Incident.State.OPEN || news().written() >= since;
  }

  boolean needsAttention(long since) {
    return state != Incident.State.ENDED && isCurrent(since);
  }

  Stream<Decided> events() {
    return Stream.of(first, last, end).filter(Objects::nonNull).distinct();
  }

  @Override
  public String monitor() {
    return test.monitor();
  }

  @Override
  public String key() {
    return test.key();
  }

  @Override
  public long began() {
    if (first.type() != EventType.ALARM) {
      return EventTime.NONE;
    }
    return first.time() == EventTime.NONE ? first.written() : first.time();
  }

  @Override
  public Incident.@Nullable End ending() {
    return end == null ? null : new Incident.End(end.reason(), end.time());
  }

  @Override
  public void writeEvents(JsonGenerator json) throws IOException {
    write(json, "first", first);
    if (!last.equals(first)) {
      write(json, "last", last);
    }
    if (end != null) {
      write(json, "end", end);
    }
  }

  private static void write(JsonGenerator json, String name, Decided event) throws IOException {
    json.writeFieldName(name);
    json.writeRawValue(new String(event.json(), UTF_8));
  }
}
