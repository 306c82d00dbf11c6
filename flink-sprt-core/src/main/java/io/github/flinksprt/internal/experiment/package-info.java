/** The arithmetic of A/B tests and of tests of their split. Not public API. */
@NullMarked
package io.github.flinksprt.internal.experiment;

import org.jspecify.annotations.NullMarked;
