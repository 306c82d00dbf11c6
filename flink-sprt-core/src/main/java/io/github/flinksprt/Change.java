package io.github.flinksprt;

/**
 * The way in which a monitor looks for a change. Frozen: the names are part of stored fingerprints.
 */
public enum Change {
  EITHER,
  INCREASE,
  DECREASE
}
