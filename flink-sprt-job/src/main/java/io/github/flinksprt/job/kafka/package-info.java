/** Runs from Kafka to Kafka. */
@NullMarked
package io.github.flinksprt.job.kafka;

import org.jspecify.annotations.NullMarked;
