package io.github.flinksprt.web.watch;

import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.web.page.Incident;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the page remembers of one test. It is immutable, so a response can be written from it
 * without a lock.
 *
 * @param latest its last event
 * @param decisions its last few, with recoveries, the newest first
 * @param decided how many decisions it has had
 * @param concern its last rejection, alarm, roll-back or broken split
 * @param earlier the concerns before that, while their events are among the decisions
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Standing(
    TestId test,
    EventType type,
    byte[] latest,
    Shelf shelf,
    List<Decided> decisions,
    long decided,
    @Nullable Concern concern,
    List<Concern> earlier,
    Tally tally,
    Track track) {
  /** The tests that compete for one share of the memory. */
  enum Shelf {
    EXPERIMENTS,
    SCORECARDS,
    OPEN,
    ATTENTION,
    OTHERS
  }

  static Standing first(Event event) {
    return new Standing(
        event.test(),
        event.type(),
        event.json(),
        Shelf.OTHERS,
        List.of(),
        0,
        null,
        List.of(),
        Tally.EMPTY,
        Track.EMPTY);
  }

  /**
   * Whether the event says that the test is open at a point before its last decision, as a replay's
   * do. Without times, a replay's progress cannot be told from that of a key which has expired.
   */
  boolean isPast(Event event) {
    boolean dated =
        event.type() == EventType.UNDECIDED
            || (event.type() == EventType.PROGRESS
                && !decisions.isEmpty()
                && decisions.get(0).time() != EventTime.NONE);
    return dated
        && !decisions.isEmpty()
        && event.seen() <= decisions.get(0).seen()
        && event.time() <= decisions.get(0).time()
        && !beginsAnew(event);
  }

  /** Each run of a whole experiment counts its {@code seen} from 0. */
  private boolean beginsAnew(Event event) {
    return event.isScorecard()
        && event.run() > Event.object(decisions.get(0).json()).path("run").asLong();
  }

  Standing with(Event event, int mostPoints) {
    List<Decided> all = decisions;
    Concern lastConcern = concern;
    List<Concern> before = earlier;
    if (event.isDecision()) {
      Decided next = Decided.of(event);
      boolean repeated = decisions.stream().anyMatch(next::repeats);
      if (hasEnded(next) || (event.opensIncident() && (repeated || isOutdated(next)))) {
        return this;
      }
      if (next.type() == EventType.RECOVERED) {
        lastConcern = concern == null ? null : concern.with(next);
        if (Objects.equals(lastConcern, concern) && (repeated || isOutdated(next))) {
          return this;
        }
      } else if (repeated && next.time() != EventTime.NONE) {
        return this;
      } else if (!repeated && event.needsAttention()) {
        lastConcern = Concern.after(concern, test, event, next);
        if (concern != null && !concern.first().equals(lastConcern.first())) {
          before = Stream.concat(earlier.stream(), Stream.of(concern)).toList();
        }
      }
      if (!repeated) {
        all = Stream.concat(Stream.of(next), decisions.stream()).toList();
      }
    }
    Shelf place = event.shelf().orElse(shelfOf(lastConcern));
    return new Standing(
            test,
            event.type(),
            event.json(),
            place,
            all,
            decided + all.size() - decisions.size(),
            lastConcern,
            before,
            tally.with(event, all.size() > decisions.size()),
            track.with(event, mostPoints))
        .within(mostPoints);
  }

  /** Whether a replay or another partition brings it after what followed it. */
  private boolean isOutdated(Decided next) {
    return !decisions.isEmpty() && next.isBefore(decisions.get(0));
  }

  private boolean hasEnded(Decided alarm) {
    return decisions.stream().anyMatch(known -> known.isRecoveryOf(alarm));
  }

  private static Shelf shelfOf(@Nullable Concern concern) {
    if (concern == null) {
      return Shelf.OTHERS;
    }
    return concern.state() == Incident.State.OPEN ? Shelf.OPEN : Shelf.ATTENTION;
  }

  /** With at most that many points, and an eighth as many decisions. */
  Standing within(int mostPoints) {
    int most = Math.max(1, mostPoints / 8);
    boolean fits = decisions.size() <= most;
    List<Decided> kept = fits ? decisions : List.copyOf(decisions.subList(0, most));
    return new Standing(
        test,
        type,
        latest,
        shelf,
        kept,
        decided,
        concern,
        fits ? earlier : earlier.stream().filter(old -> kept.contains(old.first())).toList(),
        tally,
        track.within(mostPoints));
  }

  boolean needsAttention(long since) {
    return concern != null && concern.needsAttention(since);
  }

  boolean isBrokenSplit() {
    return shelf == Shelf.EXPERIMENTS && test.arm().isEmpty() && concern != null;
  }

  /** What it takes of the heap, with its entries in the board's maps. */
  @SuppressWarnings("ReferenceEquality") // The latest event may be the same array as a decision.
  long bytes() {
    long bytes =
        340
            + 2L * (test.key().length() + test.monitor().length() + test.arm().length())
            + latest.length
            + 44L * earlier.size()
            + track.bytes();
    for (Decided decision : decisions) {
      bytes += 90 + (decision.json() == latest ? 0 : decision.json().length);
    }
    return concern == null
        ? bytes
        : bytes
            + 40
            + concern
                .events()
                .filter(event -> !decisions.contains(event))
                .mapToLong(event -> 90L + event.json().length)
                .sum();
  }
}
