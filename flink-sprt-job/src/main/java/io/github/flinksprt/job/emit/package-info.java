/** The job's part of the emit stage: events and dead letters as JSON. */
@NullMarked
package io.github.flinksprt.job.emit;

import org.jspecify.annotations.NullMarked;
