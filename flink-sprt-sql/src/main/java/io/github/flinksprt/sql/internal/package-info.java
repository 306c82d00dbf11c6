/** Plans a call of the function, and runs the engine inside it. Not a public API. */
@NullMarked
package io.github.flinksprt.sql.internal;

import org.jspecify.annotations.NullMarked;
