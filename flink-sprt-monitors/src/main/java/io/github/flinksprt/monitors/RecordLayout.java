package io.github.flinksprt.monitors;

import io.github.flinksprt.monitors.fields.ParseOptions;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which fields of a record mean what, and how their values are written. */
public record RecordLayout(
    List<String> key,
    @Nullable String time,
    @Nullable String id,
    ParseOptions format,
    List<MonitorConfig> monitors)
    implements Serializable {}
