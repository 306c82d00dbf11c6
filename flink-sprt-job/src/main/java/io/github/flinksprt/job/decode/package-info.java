/** The decode stage: from the bytes of a record to its fields, by format. */
@NullMarked
package io.github.flinksprt.job.decode;

import org.jspecify.annotations.NullMarked;
