/** Text files as people save them, temporary files, and the terminal. */
@NullMarked
package io.github.flinksprt.job.io;

import org.jspecify.annotations.NullMarked;
