/** Holds a sample of real data against what a monitor's guarantee assumes. */
@NullMarked
package io.github.flinksprt.monitors.assumptions;

import org.jspecify.annotations.NullMarked;
