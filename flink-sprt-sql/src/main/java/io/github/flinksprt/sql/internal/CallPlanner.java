package io.github.flinksprt.sql.internal;

import io.github.flinksprt.engine.spi.EngineSettings;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.MonitorReader;
import io.github.flinksprt.monitors.RecordLayout;
import io.github.flinksprt.monitors.bind.RecordBinder;
import io.github.flinksprt.monitors.bind.Spelling;
import io.github.flinksprt.monitors.fields.ParseOptions;
import io.github.flinksprt.monitors.kinds.ExperimentConfig;
import io.github.flinksprt.monitors.kinds.ExperimentReader;
import io.github.flinksprt.monitors.kinds.MonitorContext;
import io.github.flinksprt.monitors.text.Failure;
import io.github.flinksprt.monitors.text.Text;
import io.github.flinksprt.monitors.yaml.Section;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.flink.FlinkVersion;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.api.config.TableConfigOptions;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.functions.SpecializedFunction.SpecializedContext;
import org.apache.flink.table.functions.TableSemantics;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.inference.CallContext;
import org.apache.flink.table.types.inference.InputTypeStrategies;
import org.apache.flink.table.types.inference.StaticArgument;
import org.apache.flink.table.types.inference.StaticArgumentTrait;
import org.apache.flink.table.types.inference.TypeInference;
import org.apache.flink.table.types.logical.LocalZonedTimestampType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.LogicalTypeRoot;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.table.types.logical.TimestampKind;
import org.apache.flink.table.types.logical.utils.LogicalTypeChecks;
import org.apache.flink.types.ColumnList;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Declares the function's signature, and checks a call's arguments against its table. */
public final class CallPlanner {
  private static final Logger LOG = LoggerFactory.getLogger(CallPlanner.class);

  // Frozen: the places of the arguments. Flink adds on_time after ours.
  private static final int INPUT = 0;
  private static final int MONITOR = 1;
  private static final int OPTIONS = 2;
  private static final int ON_TIME = 3;

  /** Ends the messages that speak of what a config says outside its monitors. */
  private static final String HINT = " In SQL, on_time gives the time, and PARTITION BY the key.";

  private final CallContext call;
  private final RowType input;
  private final List<String> key;
  private final Section options;
  private final boolean hasOnTime;
  private final @Nullable String time;

  private CallPlanner(CallContext call) {
    this.call = call;
    TableSemantics table = call.getTableSemantics(INPUT).orElseThrow();
    input =
        RowType.of(
            DataType.getFieldDataTypes(table.dataType()).stream()
                .map(DataType::getLogicalType)
                .toArray(LogicalType[]::new),
            DataType.getFieldNames(table.dataType()).toArray(String[]::new));
    key = Arrays.stream(table.partitionByColumns()).mapToObj(input.getFieldNames()::get).toList();
    options = parse("options", call.isArgumentNull(OPTIONS) ? "{}" : literal(OPTIONS, "options"));
    options.allowOnly(List.of("dead-letters", "time", "expire-after", "seed"));
    String onTime = onTime(table);
    hasOnTime = onTime != null;
    if (hasOnTime && options.has("time")) {
      throw options.error("time", "time stands in for on_time. Keep one of them.");
    }
    time = hasOnTime ? onTime : options.textOrNull("time");
  }

  /**
   * Flink heeds the class of a table's rows only in an input strategy, which it allows once the
   * call is planned.
   */
  public static TypeInference signature(@Nullable PlannedCall planned) {
    DataType text = DataTypes.STRING().bridgedTo(StringData.class);
    return TypeInference.newBuilder()
        .inputTypeStrategy(
            planned == null
                ? InputTypeStrategies.WILDCARD
                : InputTypeStrategies.explicitSequence(
                    DataTypes.of(planned.input()).bridgedTo(RowData.class), text, text))
        .staticArguments(
            StaticArgument.table(
                "input",
                RowData.class,
                false,
                EnumSet.of(
                    StaticArgumentTrait.TABLE,
                    StaticArgumentTrait.SET_SEMANTIC_TABLE,
                    StaticArgumentTrait.OPTIONAL_PARTITION_BY)),
            StaticArgument.scalar("monitor", text, false),
            StaticArgument.scalar("options", text, true))
        .stateTypeStrategies(StoredBytes.declarations())
        .outputTypeStrategy(
            call -> Optional.of(validated(() -> new CallPlanner(call).resultType())))
        .build();
  }

  public static PlannedCall plan(SpecializedContext context) {
    return validated(() -> new CallPlanner(context.getCallContext()).planned(context));
  }

  private static <T> T validated(Supplier<T> step) {
    try {
      return step.get();
    } catch (Failure e) {
      throw new ValidationException(e.getMessage());
    }
  }

  private static Section parse(String argument, String yaml) {
    return Section.parse(argument, yaml, "The argument", Map.of("key", HINT, "time", HINT));
  }

  private String literal(int argument, String name) {
    return call.getArgumentValue(argument, String.class)
        .filter(text -> !text.isBlank())
        .orElseThrow(
            () ->
                Failure.usage(
                    name + " must be a string literal of YAML, such as '{name: value}'."));
  }

  /** Flink passes the argument while it validates a call, and the column's place once it has. */
  private @Nullable String onTime(TableSemantics table) {
    if (table.timeColumn() >= 0) {
      return input.getFieldNames().get(table.timeColumn());
    }
    return call.getArgumentDataTypes().size() <= ON_TIME
        ? null
        : call.getArgumentValue(ON_TIME, ColumnList.class)
            .flatMap(columns -> columns.getNames().stream().findFirst())
            .orElse(null);
  }

  /** Whether the times are instants. Those of a {@code TIMESTAMP} are on a wall clock. */
  private boolean hasInstants() {
    if (time == null) {
      return true;
    }
    LogicalType type = input.getTypeAt(ColumnReader.position(input, time));
    if (!type.isAnyOf(
        LogicalTypeRoot.TIMESTAMP_WITHOUT_TIME_ZONE,
        LogicalTypeRoot.TIMESTAMP_WITH_LOCAL_TIME_ZONE)) {
      throw ColumnReader.wrongType(time, type, "a TIMESTAMP or TIMESTAMP_LTZ");
    }
    if (type instanceof LocalZonedTimestampType instants
        && instants.getKind() == TimestampKind.PROCTIME) {
      throw Failure.usage(
          Text.quote(time)
              + " is processing time, for which no watermark comes. Name a column of event time, or"
              + " none to test rows as they arrive.");
    }
    if (!hasOnTime && !LogicalTypeChecks.isRowtimeAttribute(type)) {
      throw Failure.usage(
          Text.quote(time)
              + " has no watermark, so nothing says when its rows are complete. Name the column of"
              + " the table's WATERMARK, or window_time after a window.");
    }
    return type instanceof LocalZonedTimestampType;
  }

  /** Checks all that can be checked, so that a view with a bad call is refused too. */
  private DataType resultType() {
    boolean instants = hasInstants();
    DataType type = new EventRows(layout(ZoneOffset.UTC)).type(instants);
    for (String column : key) {
      if (!column.equals("key") && DataType.getFieldNames(type).contains(column)) {
        throw Failure.usage(
            "The result has a column "
                + Text.quote(column)
                + " of its own, which that of PARTITION BY would hide. Rename yours in a view.");
      }
    }
    return type;
  }

  /** The key and the time are left out, since Flink has read them. */
  private RecordLayout layout(ZoneId zone) {
    Section written = parse("monitor", literal(MONITOR, "monitor"));
    MonitorContext context = MonitorContext.of(key, time, zone, HINT);
    List<ExperimentConfig> experiments =
        ExperimentReader.isFor(written)
            ? List.of(ExperimentReader.read(written, context))
            : List.of();
    List<MonitorConfig> monitors =
        experiments.isEmpty() ? MonitorReader.read(written, context) : List.of();
    if (options.has("expire-after") && time == null) {
      throw options.error("expire-after", "expire-after needs on_time.");
    }
    monitors.forEach(monitor -> monitor.checkExpiry(options));
    if (monitors.stream().map(monitor -> monitor.monitor().stateId()).distinct().count()
        < monitors.size()) {
      throw Failure.usage("monitor: A column is in the list of values twice.");
    }
    if (options.flag("dead-letters") && flinkDropsLateRows()) {
      throw options.error(
          "dead-letters",
          "With on_time, Flink 2.2 drops late rows before a function sees them, so they cannot be"
              + " dead letters. Use Flink 2.3, or put 'time: "
              + time
              + "' in options in place of on_time.");
    }
    RecordLayout layout =
        new RecordLayout(List.of(), null, null, ParseOptions.DEFAULT, monitors, experiments);
    ColumnReader.of(
        input, RecordBinder.forStream(layout, Spelling.ofStream(), notice -> {}).fields().all());
    KeyReader unused = new KeyReader(input, key);
    return layout;
  }

  private boolean flinkDropsLateRows() {
    return hasOnTime && FlinkVersion.current().toString().equals("2.2");
  }

  private PlannedCall planned(SpecializedContext context) {
    RecordLayout layout = layout(hasInstants() ? sessionZone(context) : ZoneOffset.UTC);
    layout
        .doubts()
        .forEach(
            (monitor, doubts) ->
                doubts.forEach(doubt -> LOG.warn("Monitor {}: {}", monitor, doubt)));
    EngineSettings settings =
        new EngineSettings(
            layout.monitors().stream().map(MonitorConfig::monitor).toList(),
            layout.experiments().stream().map(ExperimentConfig::monitor).toList(),
            true,
            options.has("seed") ? options.whole("seed") : 0,
            time != null,
            0,
            options.duration("expire-after", 0, 1),
            true,
            null);
    return new PlannedCall(
        input,
        key,
        time == null ? -1 : ColumnReader.position(input, time),
        flinkDropsLateRows(),
        layout,
        settings,
        options.flag("dead-letters") ? RowAsJson.evaluator(context, input) : null);
  }

  private static ZoneId sessionZone(SpecializedContext context) {
    String zone = context.getConfiguration().get(TableConfigOptions.LOCAL_TIME_ZONE);
    ZoneId id =
        zone.equals(TableConfigOptions.LOCAL_TIME_ZONE.defaultValue())
            ? ZoneId.systemDefault()
            : ZoneId.of(zone);
    // Stored state depends on the name, and machines have several for UTC.
    return id.normalized();
  }
}
