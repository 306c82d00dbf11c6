/** Runs on CSV and JSON Lines files, on embedded Flink. */
@NullMarked
package io.github.flinksprt.job.file;

import org.jspecify.annotations.NullMarked;
