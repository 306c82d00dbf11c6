/**
 * Boosted sequential tests, after Fischer and Ramdas, <i>Improving Wald's (approximate) sequential
 * probability ratio test by avoiding overshoot</i>. A {@link io.github.flinksprt.SequentialTest}
 * describes a test, and an {@link io.github.flinksprt.Evaluator} runs it.
 */
@NullMarked
package io.github.flinksprt;

import org.jspecify.annotations.NullMarked;
