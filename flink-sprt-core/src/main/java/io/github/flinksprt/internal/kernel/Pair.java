package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Observation;

/** One treatment and the control. */
record Pair(String name, double share, Moments control, Moments treatment) {
  boolean isTreated(Observation observation) {
    return name.equals(observation.arm());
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
