/** What one observation does to the state of each test. Not public API. */
@NullMarked
package io.github.flinksprt.internal.kernel;

import org.jspecify.annotations.NullMarked;
