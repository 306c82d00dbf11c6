package io.github.flinksprt.flink.internal.prepare;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.flinksprt.Observation;
import io.github.flinksprt.engine.spi.Count;
import io.github.flinksprt.engine.spi.Counters;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.engine.spi.Host;
import io.github.flinksprt.engine.spi.Monitor;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.flink.internal.States;
import io.github.flinksprt.flink.internal.evaluate.CallCache;
import io.github.flinksprt.flink.internal.evaluate.ObservationSink;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.java.tuple.Tuple2;
import org.jspecify.annotations.Nullable;

/**
 * Gives one observation per unit, such as a user: its first reading, or the sum of its readings
 * over a window.
 *
 * <p>A unit has one entry in state, and a place in the {@link WindowQueue} while its window is
 * open.
 */
final class UnitPreparer implements Preparer, Schedule {

  // Frozen: the places in a unit's extras.
  private static final int COVARIATE = 0;
  private static final int PER = 1;
  private static final int SPLIT = 2;

  /** No test takes more. */
  private static final double LARGEST_SUM = 1e100;

  private static final double LARGEST_PER = 1e18;

  private final long window;
  private final ObservationSink test;
  private final Counters counters;
  private final Observation scratch = new Observation();
  private final MapState<String, Tuple2<String, Double>> units;
  private final WindowQueue queue;

  /** By arm, the entry of a unit that has been scored. On the heap all such units share it. */
  private final Map<String, Tuple2<String, Double>> scored = new HashMap<>();

  private final @Nullable MapState<String, double[]> extras;

  UnitPreparer(
      Monitor monitor, ObservationSink test, Counters counters, Host host, CallCache cache) {
    this.test = test;
    this.counters = counters;
    extras = keepsExtras(monitor) ? host.state(States.unitExtras(monitor)) : null;

    monitor.test().arms().forEach(this::addArm);
    addArm("");
    window = monitor.window();

    units = host.state(States.units(monitor));
    queue = new WindowQueue(monitor, host, cache);
  }

  static boolean keepsExtras(Monitor monitor) {
    return monitor.window() > 0 && monitor.extras().any();
  }

  @Override
  public void accept(Reading reading, long time) throws Exception {
    Observation observation = requireNonNull(reading.observation());
    test.load(time);
    if (test.isStopped()) {
      counters.add(Count.AFTER_DECISION);
    } else if (admit(requireNonNull(reading.unit()), observation, time)) {
      observe(observation, time);
    }
  }

  private void observe(Observation observation, long time) throws Exception {
    test.observe(observation, time);
    if (test.isStopped()) {
      while (queue.nextEnd() != EventTime.NEVER) {
        queue.take();
        counters.add(Count.AFTER_DECISION);
      }
      clear();
    }
  }

  /** Takes a unit's record, and tells whether it is to be scored now. */
  private boolean admit(String unit, Observation observation, long time) throws Exception {
    String arm = observation.arm();
    Tuple2<String, Double> known = units.get(unit);
    if (known == null) {
      if (window == 0) {
        units.put(unit, scored(arm == null ? "" : arm));
        return true;
      } else if (arm == null) {
        counters.add(Count.UNEXPOSED);
      } else {
        units.put(unit, Tuple2.of(scored(arm).f0, observation.value()));
        if (extras != null) {
          extras.put(unit, pack(observation));
        }
        queue.add(unit, EventTime.after(time, window));
      }
      return false;
    }
    if (arm != null && !arm.equals(known.f0)) {
      counters.add(Count.ARM_CONFLICTS);
    }
    if (known.f1.isNaN()) {
      counters.add(Count.UNIT_REPEATS);
      return false;
    }
    if (observation.value() == 0 && extras == null) {
      return false;
    }
    Observation sum = summed(unit, known);
    units.put(unit, Tuple2.of(known.f0, within(LARGEST_SUM, sum.value() + observation.value())));
    if (extras != null) {
      extras.put(unit, pack(sum.per(within(LARGEST_PER, sum.per() + observation.per()))));
    }
    return false;
  }

  private static double within(double largest, double sum) {
    return Math.max(-largest, Math.min(largest, sum));
  }

  private void addArm(String arm) {
    scored.put(arm, Tuple2.of(arm, Double.NaN));
  }

  /** An arm may be unknown after a change of settings, or under a test without arms. */
  private Tuple2<String, Double> scored(String arm) {
    Tuple2<String, Double> shared = scored.get(arm);
    return shared != null ? shared : Tuple2.of(arm, Double.NaN);
  }

  private static double[] pack(Observation unit) {
    double[] split = requireNonNullElse(unit.split(), new double[0]);
    double[] packed = new double[SPLIT + split.length];
    packed[COVARIATE] = unit.covariate();
    packed[PER] = unit.per();
    System.arraycopy(split, 0, packed, SPLIT, split.length);
    return packed;
  }

  /** A unit as its open window stands, in an observation that is valid until the next call. */
  private Observation summed(String unit, Tuple2<String, Double> known) throws Exception {
    if (extras != null) {
      double[] packed = extras.get(unit);
      scratch
          .covariate(packed[COVARIATE])
          .per(packed[PER])
          .split(Arrays.copyOfRange(packed, SPLIT, packed.length));
    }
    return scratch.arm(known.f0).value(known.f1).cutShort(false);
  }

  @Override
  public long nextDue() throws IOException {
    return queue.nextEnd();
  }

  @Override
  public long advanceTo(long time) throws Exception {
    return close(time, false);
  }

  /** Hands over the windows that are open at the end of the input, marked as cut short. */
  void cutWindowsShort() throws Exception {
    close(EventTime.END, true);
  }

  private long close(long time, boolean cutShort) throws Exception {
    long last = EventTime.NONE;
    for (long end = nextDue(); end <= time && end != EventTime.NEVER; end = nextDue()) {
      test.load(end);
      // Loading empties the queue if the settings have changed.
      if (nextDue() == end) {

        observe(closeOldest().cutShort(cutShort), end);
      }
      last = end;
    }
    return last;
  }

  /**
   * Closes the oldest window, and returns its sum in an observation that is valid until the next
   * call.
   */
  private Observation closeOldest() throws Exception {
    String unit = queue.take();
    Tuple2<String, Double> closed = units.get(unit);
    Observation sum = summed(unit, closed);
    units.put(unit, scored(closed.f0));
    if (extras != null) {
      extras.remove(unit);
    }
    return fitted(sum);
  }

  /**
   * Refunds may have taken a sum below 0, which a cap or a quantile counts as 0. In a test of 0 and
   * 1, a unit that has converted twice has converted.
   */
  private Observation fitted(Observation sum) {
    boolean belowZero = sum.per() < 0;
    if (!test.canTake(sum.per(Math.max(0, sum.per())))) {
      belowZero |= sum.value() < 0;
      sum.value(Math.max(0, Math.min(1, sum.value())));
    }
    if (belowZero) {
      counters.add(Count.BELOW_ZERO);
    }
    return sum;
  }

  /**
   * The units stay known. One that returned to a new run would count twice, and in an arm that an
   * older split chose.
   */
  @Override
  public void dropUntested() throws Exception {
    if (queue.nextEnd() == EventTime.NEVER) {
      return;
    }
    while (queue.nextEnd() != EventTime.NEVER) {
      String unit = queue.take();
      units.put(unit, scored(units.get(unit).f0));
    }
    clearWindows();
  }

  @Override
  public void clear() throws IOException {
    units.clear();
    clearWindows();
  }

  private void clearWindows() throws IOException {
    queue.clear();
    if (extras != null) {
      extras.clear();
    }
  }
}
