/** The bind stage: from the fields of a record to its key, its time and one reading per monitor. */
@NullMarked
package io.github.flinksprt.monitors.bind;

import org.jspecify.annotations.NullMarked;
