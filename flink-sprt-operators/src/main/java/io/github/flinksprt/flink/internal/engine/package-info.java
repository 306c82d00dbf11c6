/**
 * The engine as its adapters see it: what goes in, what it asks of its host, and the {@link
 * io.github.flinksprt.flink.internal.engine.Engine} that joins the stages. Other modules import no
 * other internal package of this one. Not public API.
 */
@NullMarked
package io.github.flinksprt.flink.internal.engine;

import org.jspecify.annotations.NullMarked;
