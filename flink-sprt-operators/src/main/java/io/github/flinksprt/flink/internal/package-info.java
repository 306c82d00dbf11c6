/**
 * What savepoints hold: the states, their types and their serializers. Not public API, though the
 * names of the states and of the snapshot classes are frozen.
 */
@NullMarked
package io.github.flinksprt.flink.internal;

import org.jspecify.annotations.NullMarked;
