/** Reads and checks the YAML config. */
@NullMarked
package io.github.flinksprt.job.config;

import org.jspecify.annotations.NullMarked;
