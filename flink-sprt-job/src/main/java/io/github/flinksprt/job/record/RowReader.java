package io.github.flinksprt.job.record;

import io.github.flinksprt.flink.internal.Reading;
import io.github.flinksprt.flink.internal.Row;
import io.github.flinksprt.job.config.Layout;
import io.github.flinksprt.job.io.Text;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Makes a {@link Row} of the record that its {@link #fields} hold. It serves one thread. */
public final class RowReader {
  /** The most characters in a key, an id, an arm or a unit. */
  static final int LONGEST_NAME = 4096;

  private final Fields fields;
  private final boolean fromFile;
  private final Field[] key;
  private final @Nullable Field time;
  private final @Nullable Field id;
  private final ReadingReader[] monitors;

  private RowReader(Layout layout, boolean fromFile) {
    Fields wanted = new Fields(layout.format(), fromFile);
    this.fields = wanted;
    this.fromFile = fromFile;
    key = layout.key().stream().map(wanted::wantText).toArray(Field[]::new);
    time = layout.time() == null ? null : wanted.wantTime(layout.time());
    id = layout.id() == null ? null : wanted.wantText(layout.id());
    monitors =
        layout.monitors().stream()
            .map(monitor -> new ReadingReader(monitor, wanted))
            .toArray(ReadingReader[]::new);
  }

  /** For one file, whose ambiguous values are for the caller to settle. */
  public static RowReader forFile(Layout layout) {
    return new RowReader(layout, true);
  }

  /** For a stream, whose ambiguous values are dead letters. */
  public static RowReader forStream(Layout layout) {
    return new RowReader(layout, false);
  }

  public Fields fields() {
    return fields;
  }

  /**
   * The current record. Its content is kept only if it is a dead letter, or from a stream in event
   * time, where it may turn out late.
   *
   * @param arrival its time if the config names no field for that
   * @param latest the greatest time that is believed
   * @throws Unusable only for an ambiguous value in a file
   */
  public Row read(int partition, long offset, byte[] content, long arrival, long latest)
      throws Unusable {
    Reading[] readings = new Reading[monitors.length];
    int count = 0;
    boolean wanted = false;
    String problem = null;
    for (ReadingReader monitor : monitors) {
      if (monitor.applies()) {
        Reading reading = readingOf(monitor);
        readings[count++] = reading;
        wanted |= !reading.isMissing();
        if (reading.problem() != null) {
          problem =
              (problem == null ? "" : problem + "; ")
                  + "monitor "
                  + monitor.name
                  + ": "
                  + reading.problem();
        }
      }
    }
    readings = count == readings.length ? readings : Arrays.copyOf(readings, count);
    try {
      // Even a record that no monitor wants tells that time has passed.
      long when = time == null ? arrival : timeOf(time, latest);
      boolean keep = problem != null || (time != null && !fromFile);
      return new Row(
          wanted ? key() : "",
          when,
          partition,
          offset,
          wanted && id != null ? id.identifierOrMissing(List.of()) : null,
          readings,
          problem,
          keep ? content : null);
    } catch (Unusable e) {
      if (!wanted) {
        return new Row("", Row.NO_TIME, partition, offset, null, readings, null, null);
      }
      String reason = settled(e).reason();
      Reading[] spoilt =
          Arrays.stream(readings)
              .map(r -> r.isMissing() ? r : new Reading(r.tag(), null, null, reason))
              .toArray(Reading[]::new);
      return new Row("", Row.NO_TIME, partition, offset, null, spoilt, reason, content);
    }
  }

  private Reading readingOf(ReadingReader monitor) throws Unusable {
    try {
      return monitor.read();
    } catch (Unusable e) {
      return monitor.screen.unusable(settled(e).reason());
    }
  }

  private Unusable settled(Unusable e) throws Unusable {
    if (fromFile && e.isAmbiguous()) {
      throw e;
    }
    return e;
  }

  private long timeOf(Field field, long latest) throws Unusable {
    long when = fields.time(field);
    if (when > latest) {
      throw new Unusable(
          "its time, "
              + Instant.ofEpochMilli(when)
              + ", is further in the future than max-ahead allows");
    }
    return when;
  }

  /** Several fields are joined by a bar; a bar or a backslash within one gets a backslash. */
  private String key() throws Unusable {
    if (key.length <= 1) {
      return key.length == 0 ? "all" : keyPart(key[0]);
    }
    StringJoiner joined = new StringJoiner("|");
    for (Field field : key) {
      joined.add(keyPart(field).replace("\\", "\\\\").replace("|", "\\|"));
    }
    return joined.toString();
  }

  private static String keyPart(Field field) throws Unusable {
    String part = field.identifier();
    if (part == null) {
      throw new Unusable("the record has no key in " + Text.quote(field.path));
    }
    return part;
  }

  /** A record that could not be read at all. */
  public Row broken(int partition, long offset, byte[] content, Unusable why) {
    Reading[] readings =
        Arrays.stream(monitors)
            .map(monitor -> monitor.screen.unusable(why.reason()))
            .toArray(Reading[]::new);
    return new Row("", Row.NO_TIME, partition, offset, null, readings, why.reason(), content);
  }

  public Row tombstone(int partition, long offset) {
    Reading[] readings =
        Arrays.stream(monitors).map(monitor -> monitor.screen.missing()).toArray(Reading[]::new);
    return new Row("", Row.NO_TIME, partition, offset, null, readings, null, null);
  }
}
