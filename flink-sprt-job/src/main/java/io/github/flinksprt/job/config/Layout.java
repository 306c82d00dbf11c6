package io.github.flinksprt.job.config;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which fields of a record mean what, and how their values are written. */
public record Layout(
    List<String> key,
    @Nullable String time,
    @Nullable String id,
    Format format,
    List<MonitorConfig> monitors)
    implements Serializable {}
