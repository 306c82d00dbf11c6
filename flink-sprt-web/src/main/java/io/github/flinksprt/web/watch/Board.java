package io.github.flinksprt.web.watch;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The standing of every test, within a budget of memory. When that is used up, charts first lose
 * detail. Then the tests that have been silent longest go, from the shelf that holds the most. One
 * with an open incident goes only when no other is left.
 */
final class Board {
  private static final int MOST_POINTS = 256;
  private static final int FEWEST_POINTS = 2;

  /** Some of the tests that match a query, and how many do. */
  record Selection(List<Standing> tests, long total) {}

  /**
   * {@code dropped} is how often a test had to make room, {@code droppedOpen} how often one with an
   * open incident, and {@code unreadable} how many records were no event.
   */
  record Counts(long events, long unreadable, long tests, long dropped, long droppedOpen) {}

  /** Its tests are in the order of their last events. */
  private static final class Shelved {
    final Map<TestId, Standing> tests = new LinkedHashMap<>();
    long bytes;
    int points = MOST_POINTS;
  }

  private final long budget;
  private final NavigableMap<TestId, Standing> tests = new TreeMap<>();
  private final Map<Standing.Shelf, Shelved> shelves = new EnumMap<>(Standing.Shelf.class);
  private long bytes;
  private long events;
  private long unreadable;
  private long dropped;
  private long droppedOpen;

  Board(long budget) {
    this.budget = budget;
    for (Standing.Shelf shelf : Standing.Shelf.values()) {
      shelves.put(shelf, new Shelved());
    }
  }

  private Shelved shelf(Standing.Shelf name) {
    return requireNonNull(shelves.get(name));
  }

  void add(byte[] json, long written) {
    Event event = Event.read(json, written);
    synchronized (this) {
      if (event == null) {
        unreadable++;
      } else {
        events++;
        add(event);
      }
    }
  }

  private void add(Event event) {
    Standing before = tests.get(event.test());
    if (before != null && before.isPast(event)) {
      return;
    }
    Standing start = before == null ? Standing.first(event) : before;
    Standing after = start.with(event, shelf(event.shelf().orElse(start.shelf())).points);
    if (before != null) {
      unshelve(before);
    }
    shelve(after);
    while (bytes > budget) {
      makeRoom(nextToGiveWay());
    }
  }

  private void shelve(Standing standing) {
    Shelved shelf = shelf(standing.shelf());
    tests.put(standing.test(), standing);
    shelf.tests.put(standing.test(), standing);
    weigh(shelf, standing.bytes());
  }

  private void unshelve(Standing standing) {
    Shelved shelf = shelf(standing.shelf());
    shelf.tests.remove(standing.test());
    weigh(shelf, -standing.bytes());
  }

  private void weigh(Shelved shelf, long change) {
    shelf.bytes += change;
    bytes += change;
  }

  private Shelved nextToGiveWay() {
    Shelved open = shelf(Standing.Shelf.OPEN);
    boolean spared = open.points == FEWEST_POINTS && open.bytes < bytes;
    return shelves.values().stream()
        .filter(shelf -> !(spared && shelf.equals(open)))
        .max(Comparator.comparingLong(shelf -> shelf.bytes))
        .orElseThrow();
  }

  private void makeRoom(Shelved shelf) {
    if (shelf.points == FEWEST_POINTS) {
      Standing silentLongest = shelf.tests.values().iterator().next();
      unshelve(silentLongest);
      tests.remove(silentLongest.test());
      dropped++;
      droppedOpen += silentLongest.shelf() == Standing.Shelf.OPEN ? 1 : 0;
      return;
    }
    shelf.points /= 2;
    shelf.tests.replaceAll(
        (test, standing) -> {
          Standing smaller = standing.within(shelf.points);
          weigh(shelf, smaller.bytes() - standing.bytes());
          tests.put(test, smaller);
          return smaller;
        });
  }

  synchronized Counts counts() {
    return new Counts(events, unreadable, tests.size(), dropped, droppedOpen);
  }

  /** In the order of key, monitor and arm. With a {@code key}, only its tests are looked at. */
  synchronized Selection select(
      @Nullable String key, Predicate<Standing> filter, long offset, int limit) {
    List<Standing> page = new ArrayList<>();
    long total = 0;
    for (Standing standing :
        (key == null
                ? tests
                : tests.subMap(new TestId(key, "", ""), new TestId(key + '\0', "", "")))
            .values()) {
      if (filter.test(standing) && total++ >= offset && page.size() < limit) {
        page.add(standing);
      }
    }
    return new Selection(page, total);
  }

  /** The tests that have had a concern. */
  synchronized List<Standing> concerned() {
    return Stream.of(
            Standing.Shelf.OPEN,
            Standing.Shelf.ATTENTION,
            Standing.Shelf.EXPERIMENTS,
            Standing.Shelf.SCORECARDS)
        .flatMap(name -> shelf(name).tests.values().stream())
        .filter(standing -> standing.concern() != null)
        .toList();
  }

  /** By monitor. */
  synchronized Map<String, List<Tally>> tallies() {
    return tests.values().stream()
        .collect(
            Collectors.groupingBy(
                standing -> standing.test().monitor(),
                Collectors.mapping(Standing::tally, Collectors.toList())));
  }

  /** The treatments on a shelf, in the order of their last events. */
  synchronized List<Standing> treatments(Standing.Shelf name) {
    return shelf(name).tests.values().stream()
        .filter(standing -> !standing.test().arm().isEmpty())
        .toList();
  }

  /** The treatments of {@code ab} whose events are the latest, in the order of their keys. */
  Selection experiments(int limit) {
    return latest(treatments(Standing.Shelf.EXPERIMENTS), limit);
  }

  /** The same of whole experiments. */
  Selection scorecards(int limit) {
    return latest(treatments(Standing.Shelf.SCORECARDS), limit);
  }

  private static Selection latest(List<Standing> all, int limit) {
    return new Selection(
        all.stream()
            .skip(Math.max(0, all.size() - limit))
            .sorted(Comparator.comparing(Standing::test))
            .toList(),
        all.size());
  }
}
