/** The demo, a local broker, and short programs to read. */
@NullMarked
package io.github.flinksprt.examples;

import org.jspecify.annotations.NullMarked;
