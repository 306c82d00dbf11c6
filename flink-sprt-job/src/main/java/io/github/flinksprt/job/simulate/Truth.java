package io.github.flinksprt.job.simulate;

import io.github.flinksprt.Observation;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/**
 * One way that the data might be.
 *
 * @param value the true parameter, lift, shift or share
 * @param warmUp observations before a change, which are not counted
 */
record Truth(
    String label,
    double value,
    long warmUp,
    Function<RandomGenerator, Consumer<Observation>> stream) {}
