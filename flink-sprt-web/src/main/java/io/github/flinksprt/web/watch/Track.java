package io.github.flinksprt.web.watch;

import com.fasterxml.jackson.core.JsonGenerator;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.web.page.Page;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The points of one test's chart, in bounded size. It keeps one event in so many, the decisions
 * while they are few, and always the latest.
 */
final class Track {
  private static final List<String> FIGURES =
      List.of("estimate", "lower", "upper", "value", "expected");
  private static final List<EventType> TYPES = List.of(EventType.values());

  // The places in a point. The figures follow.
  private static final int SEEN = 0;
  private static final int TIME = 1;
  private static final int TYPE = 2;
  private static final int EVIDENCE = 3;
  private static final int FIRST_FIGURE = 4;
  private static final int WIDTH = FIRST_FIGURE + FIGURES.size();

  static final Track EMPTY = new Track(new double[0], 1, 0);

  private final double[] points;

  /** How many events a point stands for. */
  private final int stride;

  /** How many the last point stands for so far. */
  private final int inLast;

  private Track(double[] points, int stride, int inLast) {
    this.points = points;
    this.stride = stride;
    this.inLast = inLast;
  }

  private int size() {
    return points.length / WIDTH;
  }

  boolean isEmpty() {
    return points.length == 0;
  }

  long bytes() {
    return 40 + 8L * points.length;
  }

  private EventType type(int point) {
    return TYPES.get((int) points[point * WIDTH + TYPE]);
  }

  private boolean isDecision(int point) {
    return type(point) != EventType.PROGRESS && type(point) != EventType.UNDECIDED;
  }

  /**
   * With one more event. If that goes back, as in a replay or after its key has expired, it
   * replaces the points from there on.
   */
  Track with(Event event, int mostPoints) {
    // Neither has evidence to draw, and a recovery may share its place with the alarm that it ends.
    if (event.type() == EventType.RECOVERED || event.isScorecard()) {
      return this;
    }
    int kept = size();
    while (kept > 0 && points[(kept - 1) * WIDTH + SEEN] >= (double) event.seen()) {
      kept--;
    }
    boolean replacesLast = kept == size() && kept > 1 && inLast < stride && !isDecision(kept - 1);
    int at = (replacesLast ? kept - 1 : kept) * WIDTH;
    double[] more = Arrays.copyOf(points, at + WIDTH);
    long time = event.time();
    more[at + SEEN] = (double) event.seen();
    more[at + TIME] = time == EventTime.NONE ? Double.NaN : (double) time;
    more[at + TYPE] = TYPES.indexOf(event.type());
    more[at + EVIDENCE] =
        event.fields().has("statistic")
            ? Math.log10(event.number("statistic"))
            : event.number("log_e_value") / Math.log(10);
    for (int figure = 0; figure < FIGURES.size(); figure++) {
      more[at + FIRST_FIGURE + figure] = event.number(FIGURES.get(figure));
    }
    return new Track(more, kept == 0 ? 1 : stride, replacesLast ? inLast + 1 : 1)
        .within(mostPoints);
  }

  /**
   * Halves the points until they fit. Of each pair the later stays, unless only the earlier is a
   * decision.
   */
  Track within(int mostPoints) {
    if (size() <= mostPoints) {
      return this;
    }
    double[] fewer = new double[(size() / 2 + 1) * WIDTH];
    for (int pair = 0; pair < size() / 2; pair++) {
      int later = Math.min(2 * pair + 1, size() - 2);
      System.arraycopy(
          points,
          (isDecision(2 * pair) && !isDecision(later) ? 2 * pair : later) * WIDTH,
          fewer,
          pair * WIDTH,
          WIDTH);
    }
    System.arraycopy(points, points.length - WIDTH, fewer, fewer.length - WIDTH, WIDTH);
    return new Track(fewer, Math.min(1 << 29, stride) * 2, inLast).within(mostPoints);
  }

  /**
   * Writes the fields of a chart with this one track, in the form that the report's charts have.
   */
  void write(JsonGenerator json, String arm) throws IOException {
    json.writeNumberField("stride", stride);
    column(json, "index", SEEN);
    if (IntStream.range(0, size()).noneMatch(point -> Double.isNaN(points[point * WIDTH + TIME]))) {
      column(json, "time", TIME);
    }
    json.writeArrayFieldStart("tracks");
    json.writeStartObject();
    json.writeStringField("arm", arm);
    column(json, "evidence", EVIDENCE);
    for (int figure = 0; figure < FIGURES.size(); figure++) {
      column(json, FIGURES.get(figure), FIRST_FIGURE + figure);
    }
    json.writeArrayFieldStart("marks");
    for (int point = 0; point < size(); point++) {
      if (isDecision(point)) {
        Page.writeMark(json, point, type(point).name());
      }
    }
    json.writeEndArray();
    json.writeEndObject();
    json.writeEndArray();
  }

  private void column(JsonGenerator json, String name, int place) throws IOException {
    Page.writeColumn(
        json,
        name,
        IntStream.range(0, size()).mapToDouble(point -> points[point * WIDTH + place]).toArray(),
        15);
  }
}
