/** Text as people save it, the terminal, and errors that people can mend. */
@NullMarked
package io.github.flinksprt.job.io;

import org.jspecify.annotations.NullMarked;
