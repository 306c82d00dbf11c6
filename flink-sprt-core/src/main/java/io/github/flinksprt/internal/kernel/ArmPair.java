package io.github.flinksprt.internal.kernel;

/** One treatment and the control. */
record ArmPair(String name, double share, Moments control, Moments treatment) {

  double sum(double[] cells) {
    return control.count(cells) * control.mean(cells)
        + treatment.count(cells) * treatment.mean(cells);
  }

  double squaresAbout(double[] cells, double centre) {
    return control.squaresAbout(cells, centre) + treatment.squaresAbout(cells, centre);
  }
}
