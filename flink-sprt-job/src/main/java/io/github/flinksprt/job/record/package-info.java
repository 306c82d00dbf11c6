/** From the fields of a record to a row of readings. */
@NullMarked
package io.github.flinksprt.job.record;

import org.jspecify.annotations.NullMarked;
