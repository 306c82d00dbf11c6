/** The HTML report of a run. */
@NullMarked
package io.github.flinksprt.job.report;

import org.jspecify.annotations.NullMarked;
