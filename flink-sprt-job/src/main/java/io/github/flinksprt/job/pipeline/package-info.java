/** The operators and counts that file and Kafka runs share. */
@NullMarked
package io.github.flinksprt.job.pipeline;

import org.jspecify.annotations.NullMarked;
