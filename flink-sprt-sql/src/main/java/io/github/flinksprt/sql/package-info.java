/** The monitors of the config as a function of Flink SQL. */
@NullMarked
package io.github.flinksprt.sql;

import org.jspecify.annotations.NullMarked;
