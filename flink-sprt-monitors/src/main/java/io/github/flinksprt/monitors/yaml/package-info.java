/** Typed access to YAML settings, with errors that name their line. */
@NullMarked
package io.github.flinksprt.monitors.yaml;

import org.jspecify.annotations.NullMarked;
