/**
 * Keyed state, ordering and serializers. Not public API, though savepoints hold the names of the
 * states and of the snapshot classes.
 */
@NullMarked
package io.github.flinksprt.flink.internal;

import org.jspecify.annotations.NullMarked;
