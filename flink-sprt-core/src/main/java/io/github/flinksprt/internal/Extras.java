package io.github.flinksprt.internal;

import io.github.flinksprt.Observation;
import java.io.Serializable;

/**
 * Which optional parts of an {@link Observation} a test reads.
 *
 * @param split whether each observation brings the split under which it was assigned
 */
public record Extras(boolean covariate, boolean per, boolean trials, boolean split)
    implements Serializable {
  public static final Extras NONE = new Extras(false, false, false, false);

  /** Whether a unit's record has more to it than an arm and a value. */
  public boolean any() {
    return !equals(NONE);
  }
}
