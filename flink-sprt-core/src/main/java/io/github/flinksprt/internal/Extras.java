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

  public Extras withCovariate() {
    return new Extras(true, per, trials, split);
  }

  public Extras withPer() {
    return new Extras(covariate, true, trials, split);
  }

  public Extras withTrials() {
    return new Extras(covariate, per, true, split);
  }

  public Extras withSplit() {
    return new Extras(covariate, per, trials, true);
  }

  /** Whether a unit's record has more to it than an arm and a value. */
  public boolean any() {
    return !equals(NONE);
  }
}
