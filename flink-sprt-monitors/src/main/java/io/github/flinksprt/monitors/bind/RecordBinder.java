package io.github.flinksprt.monitors.bind;

import static java.util.Objects.requireNonNullElseGet;

import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.engine.spi.Row;
import io.github.flinksprt.monitors.RecordLayout;
import io.github.flinksprt.monitors.fields.Field;
import io.github.flinksprt.monitors.fields.Fields;
import io.github.flinksprt.monitors.fields.Names;
import io.github.flinksprt.monitors.fields.UnusableException;
import io.github.flinksprt.monitors.text.Text;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes the key, the time and each monitor's reading from the decoded record in its {@link
 * #fields}. It serves one thread.
 */
public final class RecordBinder {

  private final Fields fields;
  private final boolean fromFile;
  private final Spelling spelling;
  private final Field[] key;
  private final @Nullable Field time;
  private final @Nullable Field id;
  private final MonitorBinder[] monitors;
  private final ExperimentBinder[] experiments;
  private @Nullable String givenKey;

  private RecordBinder(
      RecordLayout layout,
      boolean fromFile,
      Spelling spelling,
      Map<String, String> units,
      Consumer<String> notices) {
    Fields wanted = new Fields(layout.format(), fromFile, units, notices);
    this.spelling = spelling;
    this.fields = wanted;
    this.fromFile = fromFile;
    key = layout.key().stream().map(wanted::wantText).toArray(Field[]::new);
    time = layout.time() == null ? null : wanted.wantTime(layout.time());
    id = layout.id() == null ? null : wanted.wantText(layout.id());
    monitors =
        layout.monitors().stream()
            .map(monitor -> new MonitorBinder(monitor, wanted, spelling))
            .toArray(MonitorBinder[]::new);
    experiments =
        layout.experiments().stream()
            .map(experiment -> new ExperimentBinder(experiment, wanted, spelling))
            .toArray(ExperimentBinder[]::new);
  }

  /** For one file, whose ambiguous values are for the caller to resolve. */
  public static RecordBinder forFile(
      RecordLayout layout, Spelling spelling, Map<String, String> units, Consumer<String> notices) {
    return new RecordBinder(layout, true, spelling, units, notices);
  }

  /** For a stream, whose ambiguous values are dead letters. */
  public static RecordBinder forStream(
      RecordLayout layout, Spelling spelling, Consumer<String> notices) {
    return new RecordBinder(layout, false, spelling, new HashMap<>(), notices);
  }

  /**
   * For a caller that has read the key of the next record itself. Experiments choose their arms by
   * it.
   */
  public void keyIs(String given) {
    givenKey = given;
  }

  public Fields fields() {
    return fields;
  }

  /**
   * Binds the current record. Its content is kept only if it is a dead letter, or from a stream in
   * event time, where it may turn out late.
   *
   * @param arrival its time if the config names no field for that
   * @param latest the greatest time that is believed
   * @throws UnusableException only for an ambiguous value in a file
   */
  public BoundRecord bind(
      int partition, long offset, Supplier<byte[]> content, long arrival, long latest)
      throws UnusableException {
    Reading[] readings = new Reading[monitors.length + experiments.length];
    int count = 0;
    boolean wanted = false;
    boolean needsKey = false;
    String problem = null;
    for (MonitorBinder monitor : monitors) {
      Reading reading = readingOf(monitor);
      if (reading != null) {
        readings[count++] = reading;
        wanted |= !reading.isMissing();
        needsKey |= reading.observation() != null || !reading.isMissing();
        problem = withProblemOf(monitor.name, reading, problem);
      }
    }
    int ofMonitors = count;
    String known = experiments.length == 0 ? "" : requireNonNullElseGet(givenKey, this::keyIfAny);
    for (ExperimentBinder experiment : experiments) {
      Reading reading = readingOf(experiment, known);
      if (reading != null) {
        readings[count++] = reading;
        wanted = true;
        problem = withProblemOf(experiment.name, reading, problem);
      }
    }
    readings = count == readings.length ? readings : Arrays.copyOf(readings, count);
    try {
      // Even a record that no monitor wants tells that time has passed.
      long when = time == null ? arrival : timeOf(time, latest);
      if (needsKey && known.isEmpty() && count > ofMonitors) {
        // An outcome needs no key, so only the other monitors lose it.
        problem = refuseForWantOfKey(readings, ofMonitors, problem);
        needsKey = false;
      }
      boolean keep = problem != null || (time != null && !fromFile);
      String idName = wanted && id != null ? id.identifierOrMissing(List.of()) : null;
      return new BoundRecord(
          needsKey ? key() : count > ofMonitors ? known : "",
          new Row(when, partition, offset, idName == null ? null : spelling.id(idName), readings),
          problem,
          keep ? content.get() : null);
    } catch (UnusableException e) {
      if (!wanted) {
        return untested(partition, offset, withoutObservations(readings, null), null, null);
      }
      String reason = reasonOrRethrow(e);
      return untested(
          partition, offset, withoutObservations(readings, reason), reason, content.get());
    }
  }

  private static @Nullable String withProblemOf(
      String monitor, Reading reading, @Nullable String others) {
    return reading.problem() == null
        ? others
        : (others == null ? "" : others + "; ") + "monitor " + monitor + ": " + reading.problem();
  }

  /** Refuses so many of the readings, and returns the record's problem. */
  private @Nullable String refuseForWantOfKey(
      Reading[] readings, int count, @Nullable String problem) {
    String reason =
        "the record has no key in "
            + Arrays.stream(key)
                .map(field -> Text.quote(field.path))
                .collect(Collectors.joining(" and "));
    System.arraycopy(withoutObservations(readings, reason), 0, readings, 0, count);
    return problem == null
            && Arrays.stream(readings, 0, count).anyMatch(reading -> !reading.isMissing())
        ? reason
        : problem;
  }

  private @Nullable Reading readingOf(ExperimentBinder experiment, String known)
      throws UnusableException {
    try {
      return experiment.read(known.isEmpty() ? null : known);
    } catch (UnusableException e) {
      return experiment.refuse(reasonOrRethrow(e));
    }
  }

  /**
   * Takes the observations out of a record that has no key or no time. Those with a value get the
   * reason.
   */
  private static Reading[] withoutObservations(Reading[] readings, @Nullable String reason) {
    return Arrays.stream(readings)
        .map(r -> Reading.refused(r.tag(), r.isMissing() ? null : reason, r.arm()))
        .toArray(Reading[]::new);
  }

  private @Nullable Reading readingOf(MonitorBinder monitor) throws UnusableException {
    try {
      return monitor.read();
    } catch (UnusableException e) {
      return monitor.refuse(reasonOrRethrow(e));
    }
  }

  /** An ambiguous value in a file goes to the caller, who may resolve it by a look ahead. */
  private String reasonOrRethrow(UnusableException e) throws UnusableException {
    if (fromFile && e.isAmbiguous()) {
      throw e;
    }
    return e.reason();
  }

  private long timeOf(Field field, long latest) throws UnusableException {
    long when = fields.time(field);
    if (when > latest) {
      throw new UnusableException(
          "its time, "
              + Instant.ofEpochMilli(when)
              + ", is further in the future than max-ahead allows");
    }
    return when;
  }

  /** The key of the record that was last bound, also if no monitor wanted it; or else empty. */
  public String keyIfAny() {
    try {
      for (Field field : key) {
        if (field.identifier() == null) {
          return "";
        }
      }
      return key();
    } catch (UnusableException e) {
      return "";
    }
  }

  private String key() throws UnusableException {
    if (key.length == 1) {
      return keyPart(key[0]);
    }
    List<String> parts = new ArrayList<>();
    for (Field field : key) {
      parts.add(keyPart(field));
    }
    return Names.key(parts);
  }

  private String keyPart(Field field) throws UnusableException {
    String part = field.identifier();
    if (part == null) {
      throw new UnusableException("the record has no key in " + Text.quote(field.path));
    }
    return spelling.key(part, field);
  }

  /**
   * Learns what the current record, from further on in a file, shows of the file's conventions. The
   * main pass reports what is unusable.
   */
  public void inferFormat() {
    for (int i = 0; i <= monitors.length + experiments.length; i++) {
      try {
        if (i < monitors.length) {
          monitors[i].read();
        } else if (i < monitors.length + experiments.length) {
          experiments[i - monitors.length].read(null);
        } else if (time != null) {
          fields.time(time);
        }
      } catch (UnusableException e) {
        // The other monitors may still learn from it.
      }
    }
  }

  /** A record that could not be read at all. */
  public BoundRecord broken(int partition, long offset, byte[] content, UnusableException why) {
    Reading[] readings =
        Stream.concat(
                Arrays.stream(monitors).map(monitor -> monitor.validator.unusable(why.reason())),
                Arrays.stream(experiments)
                    .map(experiment -> experiment.validator.unusable(why.reason(), null)))
            .toArray(Reading[]::new);
    return untested(partition, offset, readings, why.reason(), content);
  }

  public BoundRecord tombstone(int partition, long offset) {
    Reading[] readings =
        Arrays.stream(monitors).map(monitor -> monitor.validator.missing()).toArray(Reading[]::new);
    return untested(partition, offset, readings, null, null);
  }

  private static BoundRecord untested(
      int partition,
      long offset,
      Reading[] readings,
      @Nullable String problem,
      byte @Nullable [] content) {
    return new BoundRecord(
        "", new Row(EventTime.NONE, partition, offset, null, readings), problem, content);
  }
}
