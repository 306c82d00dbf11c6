/** Reads monitors from YAML. No class of this module is public API. */
@NullMarked
package io.github.flinksprt.monitors;

import org.jspecify.annotations.NullMarked;
