/** One class for each value of the setting {@code test}. */
@NullMarked
package io.github.flinksprt.monitors.kinds;

import org.jspecify.annotations.NullMarked;
