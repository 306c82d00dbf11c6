package io.github.flinksprt.flink.internal;

import io.github.flinksprt.TestState;
import org.jspecify.annotations.Nullable;

/**
 * One monitor's state under a key, linked to those of the key's other monitors.
 *
 * @param monitor its {@link Monitor#stateId}
 */
public record StoredTest(int monitor, TestState state, @Nullable StoredTest next) {}
