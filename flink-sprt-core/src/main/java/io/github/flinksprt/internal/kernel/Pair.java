package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;

/** One treatment and the control. */
record Pair(String name, double share, Moments control, Moments treatment) {
  @SuppressWarnings("ReferenceEquality") // The kernel has put the split's own string there.
  boolean isTreated(Observation observation) {
    return name == observation.arm();
  }

  double count(double[] cells) {
    return control.count(cells) + treatment.count(cells);
  }

  double sum(double[] cells) {
    return control.count(cells) * control.mean(cells)
        + treatment.count(cells) * treatment.mean(cells);
  }

  double squaresAbout(double[] cells, double centre) {
    return control.squaresAbout(cells, centre) + treatment.squaresAbout(cells, centre);
  }
}
