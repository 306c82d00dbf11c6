/** The boosting equation and the laws of factors. Not public API. */
@NullMarked
package io.github.flinksprt.internal.boost;

import org.jspecify.annotations.NullMarked;
