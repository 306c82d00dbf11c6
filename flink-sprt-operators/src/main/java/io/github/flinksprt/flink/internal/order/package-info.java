/** The order stage: event time, repeated ids and expiry. Not public API. */
@NullMarked
package io.github.flinksprt.flink.internal.order;

import org.jspecify.annotations.NullMarked;
