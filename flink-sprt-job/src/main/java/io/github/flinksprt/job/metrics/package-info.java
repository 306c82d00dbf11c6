/** An embedded run's metrics, as a status line and for Prometheus. */
@NullMarked
package io.github.flinksprt.job.metrics;

import org.jspecify.annotations.NullMarked;
