package io.github.flinksprt.job.watch;

import io.github.flinksprt.Result;
import java.util.List;
import java.util.stream.Stream;

/**
 * What the page remembers of one test. It is immutable, so a response can be written from it
 * without a lock.
 *
 * @param latest its last event
 * @param decisions its last few, the newest first
 * @param decided how many decisions it has had
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Standing(
    TestId test,
    Result.Type type,
    byte[] latest,
    Shelf shelf,
    List<Decided> decisions,
    long decided,
    Track track) {
  /** The tests that compete for one share of the memory. */
  enum Shelf {
    EXPERIMENTS,
    ATTENTION,
    OTHERS
  }

  /** A decision, with what tells it from a repeat and from older events. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Decided(
      byte[] json, int idHash, long seen, long time, long written, boolean needsAttention) {}

  static Standing first(Event event) {
    return new Standing(
        event.test(), event.type(), event.json(), Shelf.OTHERS, List.of(), 0, Track.EMPTY);
  }

  /**
   * Whether the event says that the test is open at a point before its last decision, as a replay's
   * do.
   */
  boolean isPast(Event event) {
    return !event.isDecision()
        && !decisions.isEmpty()
        && event.seen() <= decisions.get(0).seen
        && event.time() <= decisions.get(0).time;
  }

  Standing with(Event event, int mostPoints) {
    List<Decided> all = decisions;
    if (event.isDecision()) {
      int idHash = event.fields().path("id").hashCode();
      if (decisions.stream()
          .anyMatch(known -> known.idHash == idHash && known.seen == event.seen())) {
        return this;
      }
      all =
          Stream.concat(
                  Stream.of(
                      new Decided(
                          event.json(),
                          idHash,
                          event.seen(),
                          event.time(),
                          event.written(),
                          event.needsAttention())),
                  decisions.stream())
              .toList();
    }
    Shelf place =
        event.isOfExperiment()
            ? Shelf.EXPERIMENTS
            : !all.isEmpty() && all.get(0).needsAttention ? Shelf.ATTENTION : Shelf.OTHERS;
    return new Standing(
            test,
            event.type(),
            event.json(),
            place,
            all,
            decided + all.size() - decisions.size(),
            track.with(event, mostPoints))
        .within(mostPoints);
  }

  /** With at most that many points, and an eighth as many decisions. */
  Standing within(int mostPoints) {
    int most = Math.max(1, mostPoints / 8);
    return new Standing(
        test,
        type,
        latest,
        shelf,
        decisions.size() > most ? List.copyOf(decisions.subList(0, most)) : decisions,
        decided,
        track.within(mostPoints));
  }

  /**
   * Whether its last decision is a rejection, an alarm or a broken split, and was written since
   * that time.
   */
  boolean hasConcernSince(long time) {
    return !decisions.isEmpty()
        && decisions.get(0).needsAttention
        && decisions.get(0).written >= time;
  }

  /** What it takes of the heap, with its entries in the board's maps. */
  @SuppressWarnings("ReferenceEquality") // The latest event may be the same array as a decision.
  long bytes() {
    long bytes =
        260
            + 2L * (test.key().length() + test.monitor().length() + test.arm().length())
            + latest.length
            + track.bytes();
    for (Decided decision : decisions) {
      bytes += 90 + (decision.json == latest ? 0 : decision.json.length);
    }
    return bytes;
  }
}
