/** Sample sizes and error rates from drawn data. */
@NullMarked
package io.github.flinksprt.job.simulate;

import org.jspecify.annotations.NullMarked;
