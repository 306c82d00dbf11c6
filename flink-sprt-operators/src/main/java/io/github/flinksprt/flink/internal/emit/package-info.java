/** The emit stage: makes a decision of each result. Not public API. */
@NullMarked
package io.github.flinksprt.flink.internal.emit;

import org.jspecify.annotations.NullMarked;
