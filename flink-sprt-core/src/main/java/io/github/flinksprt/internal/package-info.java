/** Not public API: everything here and below may change in any release. */
@NullMarked
package io.github.flinksprt.internal;

import org.jspecify.annotations.NullMarked;
