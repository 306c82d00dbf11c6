/** The test stage: steps each monitor's test on the state of the current key. Not public API. */
@NullMarked
package io.github.flinksprt.flink.internal.evaluate;

import org.jspecify.annotations.NullMarked;
