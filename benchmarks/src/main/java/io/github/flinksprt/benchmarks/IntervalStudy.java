package io.github.flinksprt.benchmarks;

import io.github.flinksprt.ConfidenceSequence;
import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Method;
import io.github.flinksprt.Result;
import io.github.flinksprt.TestState;
import io.github.flinksprt.internal.boost.Booster;
import io.github.flinksprt.internal.boost.GaussianLaw;
import io.github.flinksprt.internal.boost.Law;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The constant-memory confidence sequence beside the paper's, which replays all data for each
 * candidate mean.
 */
final class IntervalStudy {
  private static final int LENGTH = 50;
  private static final double THRESHOLD = Math.log(20);
  private static final double DELTA = Math.sqrt(8 * THRESHOLD / LENGTH);
  private static final ConfidenceSequence TEST =
      ConfidenceSequence.gaussian(1, LENGTH).side(ConfidenceSequence.Side.LOWER);

  private IntervalStudy() {}

  static void measure(int runs, Findings findings, Plots plots) {
    List<double[]> ours = bounds(TEST, runs);
    List<double[]> plain = bounds(TEST.method(Method.UNBOOSTED), runs);
    Plots.Axes axes = new Plots.Axes("interval", "Lower bound on a mean of 2", "n", "mean bound");
    findings.table(
        "Lower bound on a mean of 2 at alpha 0.05, tight at 50",
        "n",
        "unboosted",
        "boosted",
        "full replay",
        "share of its gain kept");
    for (double[] published : Paper.published("interval")) {
      int n = (int) published[0];
      Estimate boosted = Estimate.of(runs, seed -> ours.get(seed)[n - 1]);
      Estimate unboosted = Estimate.of(runs, seed -> plain.get(seed)[n - 1]);
      plots.add(axes, "boosted", n, boosted.mean(), published[2]);
      plots.add(axes, "unboosted", n, unboosted.mean(), published[1]);
      findings.expect(
          IntStream.range(0, runs)
              .allMatch(seed -> ours.get(seed)[n - 1] >= plain.get(seed)[n - 1]),
          "wider than unboosted at n = " + n);
      if (n == 2 || n == 10 || n == 25 || n == LENGTH) {
        double[] replays =
            IntStream.range(0, runs)
                .parallel()
                .mapToDouble(seed -> replay(data(seed), n))
                .toArray();
        findings.expect(
            IntStream.range(0, runs)
                .allMatch(seed -> ours.get(seed)[n - 1] <= replays[seed] + 1e-6),
            "tighter than the replay at n = " + n);
        Estimate replay = Estimate.of(replays);
        double kept = (boosted.mean() - unboosted.mean()) / (replay.mean() - unboosted.mean());
        findings.expect(kept >= 0.7, "keeps " + kept + " of the gain at n = " + n);
        double scale = Math.sqrt(runs / 100.0);
        findings.row(
            n,
            findings.beside(
                "unboosted bound at " + n, unboosted, published[1], unboosted.error() * scale),
            boosted,
            findings.beside("replayed bound at " + n, replay, published[2], replay.error() * scale),
            Math.round(100 * kept) + "%");
      }
    }
    findings.table(
        "Runs of 1,000 values whose bounds ever miss the mean, at alpha 0.05",
        "side",
        "measured",
        "target");
    for (ConfidenceSequence.Side side : ConfidenceSequence.Side.values()) {
      // Bounds only ever tighten, so the last ones tell whether any has missed.
      Runner runner = new Runner(TEST.side(side));
      findings.atMost(
          side.name().toLowerCase(Locale.ROOT),
          Estimate.of(
              10 * runs,
              seed -> {
                Result last = runner.first(seed, 1000, Runner.gaussian(2));
                return last.lower().orElse(2) > 2 || last.upper().orElse(2) < 2 ? 1 : 0;
              }),
          0.05);
    }
  }

  private static double[] data(int seed) {
    RandomGenerator random = new SplittableRandom(seed);
    return DoubleStream.generate(() -> 2 + random.nextGaussian()).limit(LENGTH).toArray();
  }

  private static List<double[]> bounds(ConfidenceSequence test, int runs) {
    Evaluator evaluator = Evaluator.of(test);
    List<double[]> all = new ArrayList<>();
    for (int seed = 0; seed < runs; seed++) {
      TestState state = evaluator.start(seed);
      double[] path = data(seed);
      for (int i = 0; i < LENGTH; i++) {
        evaluator.observe(state, path[i]);
        path[i] = evaluator.undecided(state).get(0).lower().orElseThrow();
      }
      all.add(path);
    }
    return all;
  }

  /**
   * The largest mean whose own boosted martingale reaches the threshold within {@code n} values.
   */
  private static double replay(double[] data, int n) {
    Booster booster = new Booster();
    Law law = new GaussianLaw().set(0, DELTA);
    double rejected = -20;
    double kept = 20;
    while (kept - rejected > 1e-7) {
      double mean = (rejected + kept) / 2;
      double up = THRESHOLD;
      for (int i = 0; i < n && up > 0; i++) {
        up -= booster.powerOne(law, up) + DELTA * (data[i] - mean - DELTA / 2);
      }
      if (up <= 0) {
        rejected = mean;
      } else {
        kept = mean;
      }
    }
    return rejected;
  }
}
