package io.github.flinksprt.monitors.kinds;

import io.github.flinksprt.Observation;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/**
 * One assumed state of the world in a simulation, with a generator of its data.
 *
 * @param value the true parameter, lift, shift or share
 * @param warmUp observations before a change, which are not counted
 */
public record Truth(
    String label,
    double value,
    long warmUp,
    Function<RandomGenerator, Consumer<Observation>> stream) {}
