/** Messages for people, and the errors that carry them. */
@NullMarked
package io.github.flinksprt.monitors.text;

import org.jspecify.annotations.NullMarked;
