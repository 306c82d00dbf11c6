/**
 * The command line. Its commands, flags, settings and events are public; no class of this module
 * is.
 */
@NullMarked
package io.github.flinksprt.job;

import org.jspecify.annotations.NullMarked;
