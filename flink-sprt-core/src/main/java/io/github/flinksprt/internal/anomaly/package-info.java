/** The arithmetic of {@link io.github.flinksprt.Anomaly}. Not public API. */
@NullMarked
package io.github.flinksprt.internal.anomaly;

import org.jspecify.annotations.NullMarked;
