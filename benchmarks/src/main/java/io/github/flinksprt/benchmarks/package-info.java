/** Measurements of statistical quality and of speed. `benchmarks/run` starts them. */
@NullMarked
package io.github.flinksprt.benchmarks;

import org.jspecify.annotations.NullMarked;
