package io.github.flinksprt;

/** The way in which a monitor looks for a change. */
public enum Change {
  EITHER,
  INCREASE,
  DECREASE
}
