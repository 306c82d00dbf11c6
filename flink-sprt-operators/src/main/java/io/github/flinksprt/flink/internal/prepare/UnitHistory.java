package io.github.flinksprt.flink.internal.prepare;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.Observation;
import io.github.flinksprt.engine.spi.Count;
import io.github.flinksprt.engine.spi.Counters;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.internal.Hashes;
import io.github.flinksprt.internal.MetricPlan;
import io.github.flinksprt.internal.UnitParts;
import io.github.flinksprt.internal.Varints;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.jspecify.annotations.Nullable;

/**
 * All that one monitor knows of one unit: its place in each experiment, the sums of its open
 * windows and its lookbacks. It gives one row for each exposure, and one for each length of window
 * that passes. One instance serves all units in turn, and takes each one's records in the order of
 * time.
 */
public final class UnitHistory {
  /** A unit is in no more experiments at one time. */
  public static final int MOST_EXPERIMENTS = 1000;

  private static final int VERSION = 1;

  /** No rule takes larger sums. */
  private static final double LARGEST_SUM = 1e100;

  private static final double LARGEST_PER = 1e18;

  /** Takes the rows for the experiments. */
  public interface Outlet {
    void send(String experiment, Reading reading, long time) throws Exception;
  }

  private final int tag;
  private final List<MetricPlan> metrics;
  private final long[] windows;
  private final long maxDuration;
  private final boolean looksBack;
  private final Counters counters;
  private final Outlet outlet;
  private final DataOutputSerializer bytes = new DataOutputSerializer(256);

  private final Map<String, Membership> members = new LinkedHashMap<>();

  /** By metric. Those without one stay empty. */
  private final Lookback[] lookbacks;

  private String unit = "";

  public UnitHistory(ExperimentMonitor monitor, Counters counters, Outlet outlet) {
    this.counters = counters;
    this.outlet = outlet;
    tag = monitor.tag();
    metrics = monitor.plan().metrics();
    windows = monitor.plan().windows();
    maxDuration = monitor.plan().maxDuration();
    looksBack = metrics.stream().anyMatch(metric -> metric.lookback() > 0);
    lookbacks = new Lookback[looksBack ? metrics.size() : 0];
  }

  /**
   * Under other settings the unit loses its sums, but stays known, so that it does not count twice.
   */
  public void load(String unit, byte @Nullable [] stored) throws IOException {
    this.unit = unit;
    members.clear();
    Arrays.setAll(lookbacks, i -> new Lookback(metrics.get(i).lookback()));
    if (stored == null) {
      return;
    }
    DataInputDeserializer in = new DataInputDeserializer(stored);
    int version = in.readByte();
    if (version != VERSION) {
      throw new IOException(
          "A unit is stored in version "
              + version
              + ". Restore it with the release of flink-sprt that wrote it, or a later one.");
    }
    boolean same = in.readInt() == tag;
    for (long left = Varints.read(in::readByte); left > 0; left--) {
      Membership member = Membership.readFrom(in);
      if (!same) {
        member.sums = member.arm == null ? noLookbacks() : null;
      }
      members.put(member.experiment, member);
    }
    for (int i = 0; same && i < lookbacks.length; i++) {
      lookbacks[i].readFrom(in);
    }
  }

  /** Null if there is nothing to keep. Frozen: the layout of a version. */
  public byte @Nullable [] store() throws IOException {
    if (nextDue() == EventTime.NEVER) {
      return null;
    }
    bytes.clear();
    bytes.write(VERSION);
    bytes.writeInt(tag);
    Varints.write(members.size(), bytes::write);
    for (Membership member : members.values()) {
      member.writeTo(bytes);
    }
    for (Lookback lookback : lookbacks) {
      lookback.writeTo(bytes);
    }
    return bytes.getCopyOfBuffer();
  }

  /** When a window next closes or something is forgotten, or {@link EventTime#NEVER}. */
  public long nextDue() {
    long next = EventTime.NEVER;
    for (Membership member : members.values()) {
      next =
          Math.min(
              next,
              EventTime.after(
                  member.since, member.hasOpenWindow() ? windows[member.closed] : maxDuration));
    }
    for (Lookback lookback : lookbacks) {
      next = lookback.end() == Long.MIN_VALUE ? next : Math.min(next, lookback.end());
    }
    return next;
  }

  /** Closes the windows that end by this time, and forgets what is too old. */
  public void advanceTo(long time) throws Exception {
    for (Membership member : members.values()) {
      while (member.hasOpenWindow()
          && EventTime.after(member.since, windows[member.closed]) <= time) {
        close(member);
      }
    }
    members.values().removeIf(member -> EventTime.after(member.since, maxDuration) <= time);
    for (int i = 0; i < lookbacks.length; i++) {
      lookbacks[i] =
          lookbacks[i].end() <= time ? new Lookback(metrics.get(i).lookback()) : lookbacks[i];
    }
  }

  private void close(Membership member) throws Exception {
    UnitParts sums = requireNonNull(member.sums);
    long window = windows[member.closed++];
    UnitParts closed = new UnitParts(metrics.size()).exposedAt(member.since);
    for (int i = 0; i < metrics.size(); i++) {
      if (metrics.get(i).window() == window) {
        counters.add(Count.BELOW_ZERO, sums.value(i) < 0 || sums.per(i) < 0 ? 1 : 0);
        closed.value(i, sums.value(i) > 0 ? sums.value(i) : 0).covariate(i, sums.covariate(i));
        closed.per(
            i, sums.per(i) > 0 ? sums.per(i) : metrics.get(i).extras().per() ? 0 : Double.NaN);
      }
    }
    outlet.send(
        member.experiment,
        Reading.of(tag, member.armAndSplit(), unit, closed),
        member.since + window);
    member.sums = member.closed == windows.length ? null : sums;
  }

  /** Counts the windows that are open at the end of the input. */
  public void cutShort() {
    counters.add(
        Count.CUT_SHORT, members.values().stream().filter(Membership::hasOpenWindow).count());
  }

  /** Whether the unit was exposed to that experiment by that time. */
  public boolean wasExposed(String experiment, long time) {
    Membership member = members.get(experiment);
    return member != null && member.arm != null && member.since <= time;
  }

  /**
   * The order for the unit's records of one time. If they name several arms, neither their arrival
   * nor the names choose, since that would give one arm all such units.
   */
  public Comparator<Reading> tieOrder() {
    long seed = Hashes.mix(0, unit);
    return Comparator.<Reading>comparingLong(
            reading -> reading.arm() == null ? 0 : Hashes.mix(seed, reading.arm()))
        .thenComparing(reading -> requireNonNull(reading.parts()));
  }

  /**
   * Takes the arm of a record that has come too late for {@link #assign}. The lookbacks may show
   * the treatment by now, so that experiment gets none.
   */
  public void assignLate(String experiment, long time) {
    if (looksBack && !members.containsKey(experiment) && members.size() < MOST_EXPERIMENTS) {
      Membership member = new Membership(experiment, time);
      member.sums = noLookbacks();
      members.put(experiment, member);
    }
  }

  /**
   * Takes a record's arm, and returns false if the unit is in too many experiments for that. It
   * must precede the values of all records of this time.
   */
  public boolean assign(String experiment, Reading reading, long time) throws Exception {
    Observation record = requireNonNull(reading.observation());
    UnitParts parts = requireNonNull(reading.parts());
    Membership member = members.get(experiment);
    if (member == null && (parts.isExposure() || looksBack)) {
      if (members.size() == MOST_EXPERIMENTS) {
        return false;
      }
      member = new Membership(experiment, time);
      member.sums = frozenLookbacks(time);
      members.put(experiment, member);
    }
    if (member == null || !parts.isExposure()) {
      return true;
    } else if (member.arm != null) {
      counters.add(Count.ARM_CONFLICTS, member.arm.equals(record.arm()) ? 0 : 1);
      return true;
    }
    member.arm = record.arm();
    member.split = record.split();
    member.since = time;
    for (int i = 0; i < metrics.size(); i++) {
      if (metrics.get(i).lookback() == 0) {
        requireNonNull(member.sums).covariate(i, parts.covariate(i));
      }
    }
    outlet.send(
        experiment,
        Reading.of(tag, member.armAndSplit(), unit, new UnitParts(metrics.size()).exposure(true)),
        time);
    return true;
  }

  /** Read any later than the unit's first record with an arm, they would show the treatment. */
  private UnitParts frozenLookbacks(long time) {
    UnitParts frozen = new UnitParts(metrics.size());
    for (int i = 0; i < lookbacks.length; i++) {
      if (metrics.get(i).lookback() > 0) {
        frozen.covariate(i, Math.max(0, Math.min(metrics.get(i).cap(), lookbacks[i].sum(time))));
      }
    }
    return frozen;
  }

  private UnitParts noLookbacks() {
    UnitParts none = new UnitParts(metrics.size());
    for (int i = 0; i < lookbacks.length; i++) {
      none.covariate(i, metrics.get(i).lookback() > 0 ? 0 : Double.NaN);
    }
    return none;
  }

  /**
   * Adds a record's values to the lookbacks, and to every window that is open. The record may be
   * older than the last. Returns false if it belongs in a window that has closed.
   */
  public boolean add(UnitParts parts, long time) {
    for (int i = 0; i < lookbacks.length; i++) {
      if (metrics.get(i).lookback() > 0 && Math.abs(parts.value(i)) > 0) {
        lookbacks[i].add(parts.value(i), time);
      }
    }
    boolean joined = false;
    boolean missed = false;
    for (Membership member : members.values()) {
      for (int i = 0; member.arm != null && time >= member.since && i < metrics.size(); i++) {
        long window = metrics.get(i).window();
        UnitParts sums = member.sums;
        if (!parts.addsTo(i) || time - member.since >= window) {
          continue;
        } else if (sums == null || window < windows[member.closed]) {
          missed = true;
          continue;
        }
        joined = true;
        sums.value(i, plus(sums.value(i), parts.value(i), LARGEST_SUM))
            .per(i, plus(sums.per(i), parts.per(i), LARGEST_PER));
      }
    }
    if (joined || (!missed && parts.addsToAny())) {
      counters.add(joined ? Count.JOINED : Count.OUTSIDE_WINDOWS);
    }
    return !missed;
  }

  /** NaN stands for nothing. */
  private static double plus(double sum, double more, double largest) {
    return Double.isNaN(more)
        ? sum
        : Double.isNaN(sum) ? more : Math.max(-largest, Math.min(largest, sum + more));
  }
}
