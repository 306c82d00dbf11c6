/**
 * The prepare stage: turns each monitor's readings into the observations that it tests. Not public
 * API.
 */
@NullMarked
package io.github.flinksprt.flink.internal.prepare;

import org.jspecify.annotations.NullMarked;
