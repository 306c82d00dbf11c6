/** The live page: what it remembers of the output topics, and its server. */
@NullMarked
package io.github.flinksprt.job.watch;

import org.jspecify.annotations.NullMarked;
