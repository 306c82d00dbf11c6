package io.github.flinksprt;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.boost.Booster;
import io.github.flinksprt.internal.kernel.IntervalKernel;
import io.github.flinksprt.internal.kernel.Kernel;
import java.util.List;

/**
 * Bounds on a Gaussian mean that all hold at once, over all times, with chance {@code 1 - alpha}.
 * It never rejects: read the bounds from {@code PROGRESS}, {@code INCONCLUSIVE} and {@code
 * UNDECIDED} results.
 */
public final class ConfidenceSequence extends Configurable<ConfidenceSequence> {
  private static final long serialVersionUID = 1;

  /** Which bounds are kept. */
  public enum Side {
    LOWER,
    UPPER,
    BOTH
  }

  private final double sd;
  private final long tightAt;
  private final Side side;

  private ConfidenceSequence(double sd, long tightAt, Side side, Settings settings) {
    super(settings);
    this.sd = Checks.positive("sd", sd);
    this.tightAt = Checks.atLeast("tight-at", 1, tightAt);
    this.side = requireNonNull(side, "side");
    requireExactMethod();
  }

  /**
   * Bounds on both sides, tuned by the paper's rule {@code δ = sqrt(8 log(1/α) / tightAt)}. They
   * narrow little after {@code tightAt} observations.
   */
  public static ConfidenceSequence gaussian(double sd, long tightAt) {
    return new ConfidenceSequence(sd, tightAt, Side.BOTH, new Settings());
  }

  /** Chooses the bounds. A single one gets all of alpha. */
  public ConfidenceSequence side(Side side) {
    return new ConfidenceSequence(sd, tightAt, side, settings);
  }

  @Override
  ConfidenceSequence rebuild(Settings changed) {
    return new ConfidenceSequence(sd, tightAt, side, changed);
  }

  @Override
  Kernel kernel(Booster booster) {
    return new IntervalKernel(
        sd,
        tightAt,
        side != Side.UPPER,
        side != Side.LOWER,
        settings.alpha(),
        settings.boosted() ? booster : null);
  }

  @Override
  List<Object> terms() {
    return List.of("interval", sd, tightAt, side);
  }

  @Override
  List<String> explain() {
    String bounds =
        side == Side.BOTH
            ? "an interval for"
            : side == Side.LOWER ? "a lower bound on" : "an upper bound on";
    return List.of(
        "Keeps " + bounds + " the mean, tuned for " + tightAt + " observations. It never rejects.",
        "Assumes independent Gaussian values with sd " + Checks.show(sd) + ".",
        "The chance that it ever misses the mean is at most "
            + GuaranteeText.percent(settings.alpha())
            + " per key and run, however often you look.");
  }
}
