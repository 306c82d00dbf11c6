package io.github.flinksprt.sql.internal;

import io.github.flinksprt.Result;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.engine.spi.Lifts;
import io.github.flinksprt.engine.spi.MonitorEvent;
import io.github.flinksprt.engine.spi.OpeningAlarm;
import io.github.flinksprt.flink.Decision;
import io.github.flinksprt.flink.Recovered;
import io.github.flinksprt.flink.Verdict;
import io.github.flinksprt.monitors.RecordLayout;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.commons.text.StringEscapeUtils;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.types.DataType;
import org.jspecify.annotations.Nullable;

/**
 * The function's result. Frozen: the names, types and order of its columns, since sinks take them
 * by position.
 */
final class EventRows {
  /** What each class of event holds for a column: a string, a number, an instant or null. */
  private record Column(
      String name,
      DataType type,
      Function<Decision, @Nullable Object> ofDecision,
      Function<Recovered, @Nullable Object> ofRecovered,
      Function<Verdict, @Nullable Object> ofVerdict) {
    Column(String name, DataType type, Function<Decision, @Nullable Object> ofDecision) {
      this(name, type, ofDecision, event -> null, event -> null);
    }

    Column or(Function<Recovered, @Nullable Object> value) {
      return new Column(name, type, ofDecision, value, ofVerdict);
    }

    Column orOfVerdict(Function<Verdict, @Nullable Object> value) {
      return new Column(name, type, ofDecision, ofRecovered, value);
    }

    @Nullable Object of(MonitorEvent event) {
      Object value =
          event instanceof Recovered recovered
              ? ofRecovered.apply(recovered)
              : event instanceof Verdict verdict
                  ? ofVerdict.apply(verdict)
                  : ofDecision.apply(OpeningAlarm.unwrap(event));
      return value instanceof String text ? StringData.fromString(text) : value;
    }
  }

  private static final String TIME = "time";

  /** Those of every call. */
  private static final List<Column> COLUMNS =
      List.of(
          text("id", Decision::id).or(Recovered::id).orOfVerdict(Verdict::id),
          text("monitor", Decision::monitor).or(Recovered::monitor).orOfVerdict(Verdict::monitor),
          text("key", Decision::key).or(Recovered::key).orOfVerdict(Verdict::key),
          text("type", event -> event.type().name())
              .or(event -> "RECOVERED")
              .orOfVerdict(event -> event.type().name()),
          text("reason", event -> event.reason().orElse(null)).or(Recovered::reason),
          new Column("run", DataTypes.BIGINT(), Decision::run).orOfVerdict(Verdict::run),
          new Column("n", DataTypes.BIGINT(), Decision::n)
              .orOfVerdict(event -> event.scorecard().n()),
          new Column("seen", DataTypes.BIGINT(), Decision::seen)
              .or(Recovered::seen)
              .orOfVerdict(event -> event.scorecard().seen()),
          number("e_value", Decision::eValue),
          number("log_e_value", Decision::logEValue),
          number("p_value", Decision::pValue),
          number("statistic", Decision::statistic),
          text(
              "direction",
              event ->
                  event
                      .direction()
                      .map(direction -> direction.name().toLowerCase(Locale.ROOT))
                      .orElse(null)),
          number("value", Decision::value).or(event -> finite(event.value())),
          number("expected", Decision::expected).or(event -> finite(event.expected())),
          new Column(
              "since",
              DataTypes.BIGINT(),
              event -> event.since().isPresent() ? event.since().getAsLong() : null),
          text("arm", event -> event.arm().orElse(null))
              .orOfVerdict(event -> event.scorecard().arm()),
          number("estimate", Decision::estimate),
          number("lower", Decision::lower),
          number("upper", Decision::upper),
          text("arms", EventRows::arms),
          new Column(
              TIME, DataTypes.TIMESTAMP_LTZ(3), EventRows::time, EventRows::time, EventRows::time),
          text("content", event -> null));

  private static final Column ALARM = text("alarm", event -> null).or(Recovered::alarm);
  private static final List<Column> OF_EXPERIMENTS =
      List.of(
          text("verdict", event -> null)
              .orOfVerdict(event -> event.scorecard().verdict().orElse(null)),
          text("metrics", event -> null).orOfVerdict(EventRows::metrics),
          new Column("next_look", DataTypes.TIMESTAMP_LTZ(3), event -> null)
              .orOfVerdict(
                  event ->
                      event.scorecard().nextLook().map(TimestampData::fromInstant).orElse(null)),
          new Column("doubtful_split", DataTypes.BOOLEAN(), event -> null)
              .orOfVerdict(event -> event.scorecard().doubtfulSplit()));

  private static final List<String> NAMES = COLUMNS.stream().map(Column::name).toList();

  private final List<Column> columns = new ArrayList<>(COLUMNS);

  /** A column that came later is there only for monitors that fill it. */
  EventRows(RecordLayout layout) {
    if (layout.monitors().stream().anyMatch(config -> config.monitor().recovers())) {
      columns.add(ALARM);
    }
    if (!layout.experiments().isEmpty()) {
      columns.addAll(OF_EXPERIMENTS);
    }
  }

  private static Column text(String name, Function<Decision, @Nullable Object> value) {
    return new Column(name, DataTypes.STRING(), value);
  }

  private static @Nullable TimestampData time(MonitorEvent event) {
    return event.time().map(TimestampData::fromInstant).orElse(null);
  }

  /** What is not finite is NULL, as in JSON: few sinks can take it. */
  private static Column number(String name, Function<Decision, OptionalDouble> value) {
    return new Column(name, DataTypes.DOUBLE(), event -> finite(value.apply(event)));
  }

  private static @Nullable Double finite(OptionalDouble number) {
    return number.isPresent() && Double.isFinite(number.getAsDouble())
        ? number.getAsDouble()
        : null;
  }

  /** As JSON, because CSV and JDBC sinks take no map. */
  private static @Nullable String arms(Decision event) {
    return event.arms().isEmpty() ? null : arms(event.arms(), Lifts.isOf(event));
  }

  private static String metrics(Verdict event) {
    return event.scorecard().metrics().stream()
        .map(
            line ->
                "\"%s\":{\"role\":\"%s\",\"status\":\"%s\",%s\"estimate\":%s,\"lower\":%s,\"upper\":%s,\"arms\":%s}"
                    .formatted(
                        StringEscapeUtils.escapeJson(line.name()),
                        line.role(),
                        line.status(),
                        line.absolute() ? "\"absolute\":true," : "",
                        finite(line.estimate()),
                        finite(line.lower()),
                        finite(line.upper()),
                        arms(line.arms(), true)))
        .collect(Collectors.joining(",", "{", "}"));
  }

  private static String arms(List<Result.Arm> arms, boolean means) {
    return arms.stream()
        .map(
            arm ->
                "\""
                    + StringEscapeUtils.escapeJson(arm.name())
                    + "\":{\"count\":"
                    + arm.count()
                    + (means ? ",\"mean\":" + finite(arm.mean()) : "")
                    + "}")
        .collect(Collectors.joining(",", "{", "}"));
  }

  /** Its times are instants, or times on a wall clock, as those of the input are. */
  DataType type(boolean instants) {
    return DataTypes.ROW(
            columns.stream()
                .map(
                    column ->
                        DataTypes.FIELD(
                            column.name,
                            column.type.equals(DataTypes.TIMESTAMP_LTZ(3)) && !instants
                                ? DataTypes.TIMESTAMP(3)
                                : column.type))
                .toList())
        .bridgedTo(RowData.class);
  }

  RowData event(MonitorEvent event) {
    return GenericRowData.of(columns.stream().map(column -> column.of(event)).toArray());
  }

  RowData deadLetter(@Nullable String key, long time, String reason, StringData content) {
    GenericRowData row = new GenericRowData(columns.size());
    row.setField(NAMES.indexOf("key"), StringData.fromString(key));
    row.setField(NAMES.indexOf("type"), StringData.fromString("DEAD_LETTER"));
    row.setField(NAMES.indexOf("reason"), StringData.fromString(reason));
    row.setField(
        NAMES.indexOf(TIME), time == EventTime.NONE ? null : TimestampData.fromEpochMillis(time));
    row.setField(NAMES.indexOf("content"), content);
    return row;
  }
}
