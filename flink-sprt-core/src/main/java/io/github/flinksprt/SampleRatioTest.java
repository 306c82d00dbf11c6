package io.github.flinksprt;

import io.github.flinksprt.internal.boost.Booster;
import io.github.flinksprt.internal.kernel.Kernel;
import io.github.flinksprt.internal.kernel.MartingaleKernel;
import io.github.flinksprt.internal.kernel.Split;
import io.github.flinksprt.internal.kernel.SplitBet;
import io.github.flinksprt.internal.kernel.ThresholdRule;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Tests that units fall into an experiment's arms as its split says. Each observation is one unit
 * with its {@link Observation#arm(String) arm}; the value is not used. A result names the arm that
 * is furthest off, with its observed share as the estimate.
 */
public final class SampleRatioTest extends Configurable<SampleRatioTest> {
  private static final long serialVersionUID = 1;

  private final Split split;

  private SampleRatioTest(Split split, Settings settings) {
    super(settings);
    this.split = split;
    requireExactMethod();
  }

  /** The split as shares, percentages or whole-number weights. */
  public static SampleRatioTest of(Map<String, ? extends Number> split) {
    return new SampleRatioTest(new Split(split), new Settings());
  }

  @Override
  public List<String> arms() {
    return split.names();
  }

  @Override
  SampleRatioTest rebuild(Settings changed) {
    return new SampleRatioTest(split, changed);
  }

  @Override
  Kernel kernel(Booster booster) {
    return new MartingaleKernel(
        new SplitBet(split), ThresholdRule.powerOne(booster, settings.alpha(), settings.boosted()));
  }

  @Override
  List<Object> terms() {
    List<Object> terms = new ArrayList<>(List.of("srm"));
    terms.addAll(split.terms());
    return terms;
  }

  @Override
  List<String> explain() {
    return GuaranteeText.guarantee(
        settings,
        "H0: units fall into arms by the split " + split + ". H1: by any other.",
        "Assumes that units are assigned independently and count once.");
  }
}
