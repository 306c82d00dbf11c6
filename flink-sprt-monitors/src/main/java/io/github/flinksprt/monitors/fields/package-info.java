/** The fields of a decoded record, and how their text is read as numbers and times. */
@NullMarked
package io.github.flinksprt.monitors.fields;

import org.jspecify.annotations.NullMarked;
