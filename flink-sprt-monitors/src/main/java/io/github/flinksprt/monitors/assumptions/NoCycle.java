package io.github.flinksprt.monitors.assumptions;

import io.github.flinksprt.Observation;
import io.github.flinksprt.monitors.text.Text;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;
import org.jspecify.annotations.Nullable;

/**
 * Checks that the values follow no cycle. A cycle shows in the autocorrelation of the ranks as a
 * peak at its length and again at twice that, each after a trough. A shift or a random walk has no
 * such pair.
 */
public record NoCycle(ToDoubleFunction<Observation> score) implements Assumption {
  @Override
  public String fault() {
    return "a cycle";
  }

  @Override
  public @Nullable String violation(Sample sample) {
    double[] values = sample.observations().stream().mapToDouble(score).toArray();
    double[] ranks = Ranks.centred(values, 0, values.length);
    // Ranks flatten a narrow spike, such as a nightly job's, so the highest values are also tried
    // alone.
    double[] highest =
        Arrays.stream(ranks).map(rank -> rank > 0.48 * ranks.length ? 1 : 0).toArray();
    String found = cycle(sample, ranks);
    return found != null || values.length < 1000
        ? found
        : cycle(sample, Ranks.centred(highest, 0, highest.length));
  }

  private static @Nullable String cycle(Sample sample, double[] values) {
    double[] correlations = autocorrelations(values);
    double least = Math.max(0.1, 7 / Math.sqrt(values.length));
    int longest = values.length / 3;
    double[] heights = new double[longest + 1];
    for (int length = 2; length <= longest; length++) {
      heights[length] =
          Math.min(
              correlations[length] - Math.max(0, correlations[length / 2]),
              correlations[2 * length] - Math.max(0, correlations[length + length / 2]));
    }
    double highest = Arrays.stream(heights).max().orElseThrow();
    if (!(highest > least)) {
      return null;
    }
    // Odd multiples of the length peak as well, so the first peak that comes near the highest is
    // taken.
    int first =
        IntStream.rangeClosed(2, longest)
            .filter(length -> heights[length] >= 0.7 * highest)
            .findFirst()
            .orElseThrow();
    int length =
        IntStream.rangeClosed(first, Math.min(longest, first * 3 / 2))
            .boxed()
            .max(
                Comparator.comparingDouble(
                    candidate -> correlations[candidate] + correlations[2 * candidate]))
            .orElseThrow();
    double hours = (double) sample.span() / (values.length - 1) * length / 3_600_000;
    return "the values follow a cycle of about "
        + length
        + " observations"
        + (hours > 0 ? " (" + Text.threeDigits(hours) + " h)" : "");
  }

  private static double[] autocorrelations(double[] centred) {
    int size = Integer.highestOneBit(centred.length) * 4;
    double[][] parts = {Arrays.copyOf(centred, size), new double[size]};
    FastFourierTransformer.transformInPlace(
        parts, DftNormalization.STANDARD, TransformType.FORWARD);
    Arrays.setAll(parts[0], i -> parts[0][i] * parts[0][i] + parts[1][i] * parts[1][i]);
    Arrays.fill(parts[1], 0);
    FastFourierTransformer.transformInPlace(
        parts, DftNormalization.STANDARD, TransformType.INVERSE);
    return IntStream.range(0, centred.length)
        .mapToDouble(lag -> parts[0][lag] / parts[0][0])
        .toArray();
  }

  @Override
  public String remedy() {
    return "Each turn of the cycle will be reported as a change. Use test: anomaly, which learns"
        + " daily and weekly cycles.";
  }
}
