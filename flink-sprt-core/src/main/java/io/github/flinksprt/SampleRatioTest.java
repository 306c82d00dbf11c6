package io.github.flinksprt;

import io.github.flinksprt.internal.Extras;
import io.github.flinksprt.internal.boost.Booster;
import io.github.flinksprt.internal.experiment.Assignment;
import io.github.flinksprt.internal.experiment.SplitKernel;
import io.github.flinksprt.internal.kernel.Kernel;
import io.github.flinksprt.internal.kernel.MartingaleKernel;
import io.github.flinksprt.internal.kernel.Split;
import io.github.flinksprt.internal.kernel.SplitBet;
import io.github.flinksprt.internal.kernel.ThresholdRule;
import java.util.ArrayList;
import java.util.Collection;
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
  private final boolean moving;
  private final boolean trials;

  private SampleRatioTest(Split split, boolean moving, boolean trials, Settings settings) {
    super(settings);
    this.split = split;
    this.moving = moving;
    this.trials = trials;
    requireExactMethod();
  }

  /** The split as shares, percentages or whole-number weights. */
  public static SampleRatioTest of(Map<String, ? extends Number> split) {
    return new SampleRatioTest(new Split(split), false, false, new Settings());
  }

  /**
   * For a ramp or a bandit: each unit brings the {@link Observation#split(double...) split} under
   * which it was assigned.
   */
  public static SampleRatioTest ofMovingSplit(Collection<String> arms) {
    return new SampleRatioTest(Split.even(arms), true, false, new Settings());
  }

  /**
   * Takes rows of totals: each stands for {@link Observation#trials(double) so many} units of its
   * arm. Give one row per arm and {@linkplain Observation#time(long) time}.
   */
  public SampleRatioTest trials() {
    return new SampleRatioTest(split, moving, true, settings);
  }

  @Override
  public List<String> arms() {
    return split.names();
  }

  @Override
  Extras extras() {
    return new Extras(false, false, trials, moving);
  }

  @Override
  SampleRatioTest rebuild(Settings changed) {
    return new SampleRatioTest(split, moving, trials, changed);
  }

  @Override
  Kernel kernel(Booster booster) {
    return moving || trials
        ? new SplitKernel(new Assignment(split, !moving, moving), trials, settings.alpha())
        : new MartingaleKernel(
            new SplitBet(split),
            ThresholdRule.powerOne(booster, settings.alpha(), settings.boosted()));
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
        "H0: units fall into arms by the split "
            + (moving ? "in their record" : split)
            + ". H1: by any other.",
        "Assumes that units are assigned independently and count once.");
  }
}
